//! VTK's XML files. Grids of every kind and polygon data are read, and `.vtu` is written. Text, base64 and appended data are read, plain or compressed; base64 is written.

mod outline;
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
