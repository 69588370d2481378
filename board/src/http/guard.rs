//! Keeps out every request but those of the board's own page, and limits what that page may do.

use anyhow::{Result, anyhow};
use axum::extract::{Request, State};
use axum::http::header::{self, HeaderValue};
use axum::http::{Method, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use subtle::ConstantTimeEq;

/// Trusted types leave the page no way to turn text into markup.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
    base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'";

#[derive(Clone)]
pub struct Guard {
    port: u16,
    /// It is the first part of every path. A cookie would go to every other server on this machine too.
    pub token: String,
}

impl Guard {
    pub fn new(port: u16) -> Result<Self> {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes).map_err(|error| anyhow!("the system gives no random numbers: {error}"))?;
        Ok(Self { port, token: format!("{:032x}", u128::from_le_bytes(bytes)) })
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.port, self.token)
    }

    fn refusal(&self, request: &Request) -> Option<&'static str> {
        let value = |name| request.headers().get(name).map(|value| value.to_str().unwrap_or_default());
        // Another name that leads here is that of a site which has pointed it at this machine.
        let is_own = |host: &&str| {
            ["127.0.0.1", "localhost"]
                .iter()
                .any(|name| *host == format!("{name}:{}", self.port) || (self.port == 80 && host == name))
        };
        let Some(host) = value(header::HOST).filter(is_own) else {
            return Some("The board answers only at 127.0.0.1.");
        };
        let is_from_its_page =
            value(header::ORIGIN).map_or(request.method() == Method::GET, |origin| origin == format!("http://{host}"));
        let token = request.uri().path().split('/').nth(1).unwrap_or_default();
        match bool::from(token.as_bytes().ct_eq(self.token.as_bytes())) {
            false => Some(
                "Open the whole address that `freshroute board` has printed. It is a new one each time that the board starts.",
            ),
            true => (!is_from_its_page).then_some("The board takes changes only from its own page."),
        }
    }
}

pub async fn check(State(guard): State<Guard>, request: Request, next: Next) -> Response {
    let mut response = match guard.refusal(&request) {
        Some(reason) => (StatusCode::FORBIDDEN, reason).into_response(),
        None => next.run(request).await,
    };
    let headers = response.headers_mut();
    headers.entry(header::CONTENT_SECURITY_POLICY).or_insert(HeaderValue::from_static(POLICY));
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    // The address holds the token, so no other site may learn it. With `no-referrer`, a browser would hide the origin too.
    headers.insert(header::REFERRER_POLICY, HeaderValue::from_static("same-origin"));
    headers.insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    response
}
