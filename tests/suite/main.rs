//! regionc from the outside: through its library, and as a program.

mod algebra;
mod cases;
mod causes;
mod classifier;
mod commands;
mod contacts;
mod files;
mod fixes;
mod layout;
mod library;
mod limits;
mod manual;
mod meshes;
mod nests;
mod parts;
mod prover;
mod roles;
mod run;
mod safety;
mod sheets;
mod shortcuts;
mod stored;
mod sweeps;
mod volumes;
mod workspace;
