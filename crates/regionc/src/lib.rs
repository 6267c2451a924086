//! Reads LaGriT decks, proves that their regions form a sound model, and meshes them.
//!
//! ```
//! use regionc::{Deck, MeshOptions};
//!
//! let deck = Deck::parse(
//!     "surface / rock / reflect / box / 0,0,0 / 1,1,1
//!      surface / bed / intrface / plane / 0,0,.25 / 1,0,.25 / 0,1,.25
//!      region / granite / le rock and lt bed
//!      region / shale / le rock and ge bed",
//! )?;
//! let sound = deck.check()?.into_sound()?;
//! let mesh = sound.mesh(&MeshOptions::new().size(0.125))?;
//! assert!((mesh.volume("granite") - 0.25).abs() < 1e-12);
//! mesh.write(std::env::temp_dir().join("beds.vtu"))?;
//! # Ok::<(), regionc::Error>(())
//! ```
//!
//! What this crate exports keeps working in every later release. The `regionc-*` crates behind it
//! make no such promise. Nothing here prints: errors and reports are values that can be displayed.
//!
//! The default feature `cli` adds the `regionc` program. With `default-features = false`, clap and
//! the terminal crates are left out.

#[cfg(feature = "cli")]
mod cli;
mod library;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{command_line, exit_status_of};
pub use library::*;
