//! Reads VTK's XML grids of every kind and its polygon data, and writes `.vtu`. Arrays are read as
//! text, base64 or appended data, plain or compressed. They are written as base64.

mod document;
mod payload;
mod read;
mod write;

pub(crate) use read::{parse, sources};
pub(crate) use write::write;

/// Standard base64, in SIMD lanes where the processor has them.
fn base64_engine() -> impl base64::Engine {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    return base64::engine::Simd::standard(base64::engine::general_purpose::PAD);
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    return base64::engine::general_purpose::STANDARD;
}
