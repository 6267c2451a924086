//! Pictures.
/// c
pub fn colour(_: u32) -> [u8; 3] {
    [0; 3]
}
