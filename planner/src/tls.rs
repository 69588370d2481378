//! The cryptography of every connection, to a routing server or to a broker.

use std::sync::Arc;

use rustls::crypto::CryptoProvider;

pub fn provider() -> Arc<CryptoProvider> {
    #[allow(deprecated, reason = "the other provider is a large C library that every user would have to build")]
    Arc::new(rustls::crypto::ring::default_provider())
}
