//! The web page, embedded in the binary.

/// What the page may load and connect to.
pub const CONTENT_SECURITY_POLICY: &str = "default-src 'self'; frame-ancestors 'none'";

pub struct Asset {
    pub content_type: &'static str,
    pub body: &'static [u8],
}

/// The file at an HTTP path, such as `/`.
pub fn asset(_path: &str) -> Option<Asset> {
    None
}
