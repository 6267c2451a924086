//! regionc from the outside: through its library, and as a program.

mod algebra;
mod classifier;
mod commands;
mod contacts;
mod files;
mod fixes;
mod limits;
mod manual;
mod meshes;
mod nests;
mod prover;
mod run;
mod safety;
mod sheets;
mod stored;
mod workspace;
