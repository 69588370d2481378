//! The only requests that freshroute makes. They go to the user's URL alone: past any proxy, and after no redirect.

use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use percent_encoding::percent_decode_str;
use serde::de::DeserializeOwned;
use serde_json::Value;
use ureq::http::Request;
use ureq::http::header::{AUTHORIZATION, CONTENT_TYPE};
use ureq::tls::{RootCerts, TlsConfig};

use crate::diagnostics::printable;

const CONNECT_SECONDS: u64 = 10;
const REPLY_SECONDS: u64 = 60;
/// Before the second try, and the third.
const PAUSES_MILLIS: [u64; 2] = [300, 1200];
const REPLY_BYTES: u64 = 16 << 20;
const QUOTED_CHARACTERS: usize = 300;

#[derive(Clone)]
pub struct Client {
    agent: ureq::Agent,
    root: String,
    /// That of the user's URL, such as a key. It goes with every request.
    query: String,
    /// The header for the URL's user and password. `ureq` would send them with their percent signs.
    authorization: Option<String>,
}

/// An answer that is no success.
#[derive(Debug)]
pub struct Refusal {
    pub status: u16,
    /// OSRM's `code`, or Valhalla's `error_code`.
    pub code: String,
    words: String,
}

/// Without a password or a query, since messages end up on pages.
pub fn without_secrets(url: &str) -> String {
    let (start, query) = url.split_once(['?', '#']).unwrap_or((url, ""));
    let (scheme, rest) = start.split_once("://").unwrap_or(("", start));
    let is_inside_a_password = query.contains('@') && !rest.contains('/');
    format!("{scheme}://{}", if is_inside_a_password { "..." } else { rest.rsplit('@').next().unwrap_or(rest) })
}

impl Client {
    pub fn new(url: &str) -> Result<Self> {
        let uri = url.parse::<ureq::http::Uri>().ok().filter(|uri| {
            let host = uri.authority().and_then(|authority| authority.as_str().rsplit('@').next()).unwrap_or("");
            let has_a_sound_port = uri.port().is_some() || host.ends_with([']', ':']) || !host.contains(':');
            matches!(uri.scheme_str(), Some("http" | "https")) && has_a_sound_port
        });
        let uri = uri.context("this is not a server's URL; give one such as http://localhost:5000, and write any / ? or # in a password as %2F %3F or %23")?;
        let login = uri.authority().and_then(|authority| Some(authority.as_str().rsplit_once('@')?.0));
        let authorization = login.map(|login| {
            let both = if login.contains(':') { login.into() } else { format!("{login}:") };
            format!("Basic {}", BASE64_STANDARD.encode(percent_decode_str(&both).collect::<Vec<u8>>()))
        });
        let url = login.map_or(url.into(), |login| url.replacen(&format!("{login}@"), "", 1));
        let root = url.split(['?', '#']).next().unwrap_or(&url);
        // The address of one of its services stands for the server.
        let services = ["/table/v1", "/route/v1", "/sources_to_targets"];
        let root = services.iter().find_map(|service| root.split_once(service)).map_or(root, |(root, _)| root);
        let tls = TlsConfig::builder()
            .root_certs(RootCerts::PlatformVerifier)
            .unversioned_rustls_crypto_provider(crate::tls::provider());
        let config = ureq::Agent::config_builder()
            .tls_config(tls.build())
            .proxy(None)
            .max_redirects(0)
            .http_status_as_error(false)
            .user_agent(concat!("freshroute/", env!("CARGO_PKG_VERSION")))
            .timeout_connect(Some(Duration::from_secs(CONNECT_SECONDS)))
            .timeout_global(Some(Duration::from_secs(REPLY_SECONDS)));
        let (root, query) = (root.trim_end_matches('/').into(), uri.query().unwrap_or("").into());
        Ok(Self { agent: config.build().into(), root, query, authorization })
    }

    /// Posts the `body`, if there is one. An answer that is no success is a [`Refusal`].
    pub fn ask<T: DeserializeOwned>(&self, path: &str, body: Option<&Value>) -> Result<T> {
        let mark = if path.contains('?') { "&" } else { "?" };
        let url = format!("{}{path}{}{}", self.root, if self.query.is_empty() { "" } else { mark }, self.query);
        let mut pauses = PAUSES_MILLIS.into_iter();
        let (status, bytes) = loop {
            let answer = self.try_once(&url, body);
            let may_pass = match &answer {
                Ok((status, _)) => matches!(status, 408 | 429 | 500..),
                Err(error) => {
                    matches!(error, ureq::Error::Io(_) | ureq::Error::Timeout(_) | ureq::Error::ConnectionFailed)
                }
            };
            match pauses.next().filter(|_| may_pass) {
                Some(millis) => std::thread::sleep(Duration::from_millis(millis)),
                None => break answer.map_err(no_answer)?,
            }
        };
        ensure!(status == 200, self.refusal(status, &bytes));
        serde_json::from_slice(&bytes).map_err(|error| match self.refusal(status, &bytes) {
            refusal if refusal.code == "Ok" => {
                let fault = printable(&self.without_keys(&error.to_string()));
                anyhow!("the server's reply is not whole ({fault}); check that it is OSRM 5.18 or later, or Valhalla")
            }
            refusal => refusal.into(),
        })
    }

    fn refusal(&self, status: u16, bytes: &[u8]) -> Refusal {
        Refusal::new(status, &self.without_keys(&String::from_utf8_lossy(bytes)))
    }

    /// A server may repeat what it was sent. A value of a few letters is no key, and would match anything.
    fn without_keys(&self, text: &str) -> String {
        let values = self.query.split('&').filter_map(|part| Some(part.split_once('=')?.1));
        values.filter(|value| value.len() > 5).fold(text.into(), |text, value| text.replace(value, "..."))
    }

    fn try_once(&self, url: &str, body: Option<&Value>) -> Result<(u16, Vec<u8>), ureq::Error> {
        let request = self
            .authorization
            .iter()
            .fold(Request::builder().uri(url), |request, login| request.header(AUTHORIZATION, login));
        let mut answer = match body {
            Some(body) => self
                .agent
                .run(request.method("POST").header(CONTENT_TYPE, "application/json").body(body.to_string())?)?,
            None => self.agent.run(request.body(())?)?,
        };
        let bytes = match answer.headers().get("location").filter(|_| answer.status().is_redirection()) {
            Some(elsewhere) => without_secrets(&String::from_utf8_lossy(elsewhere.as_bytes())).into_bytes(),
            None => answer.body_mut().with_config().limit(REPLY_BYTES).read_to_vec()?,
        };
        Ok((answer.status().as_u16(), bytes))
    }
}

fn no_answer(error: ureq::Error) -> anyhow::Error {
    match error {
        ureq::Error::BodyExceedsLimit(_) => {
            anyhow!("its reply is over the limit of {} MiB; check that this is OSRM or Valhalla", REPLY_BYTES >> 20)
        }
        ureq::Error::Timeout(_) => {
            anyhow!("the server did not answer in time, on any of three tries; check that it is not overloaded")
        }
        error if error.to_string().contains("certificate") => anyhow!(
            "the server's certificate is not trusted ({error}); add its authority to the system's, or on Linux name that \
             authority's file in SSL_CERT_FILE"
        ),
        error => anyhow!(
            "the server cannot be reached ({error}); check that it runs, its address and port, and whether it speaks http or https"
        ),
    }
}

impl Refusal {
    fn new(status: u16, body: &str) -> Self {
        let reply: Value = serde_json::from_str(body).unwrap_or_default();
        let text = |keys: [&str; 2]| {
            let value = keys.into_iter().find_map(|key| reply.get(key))?;
            Some(value.as_str().map_or_else(|| value.to_string(), String::from))
        };
        let words = text(["message", "error"]).unwrap_or_else(|| body.into());
        let clipped = |text: &str| printable(&text.trim().chars().take(QUOTED_CHARACTERS).collect::<String>());
        Self { status, code: clipped(&text(["code", "error_code"]).unwrap_or_default()), words: clipped(&words) }
    }

    pub fn is_over_a_limit(&self) -> bool {
        matches!(self.status, 413 | 414) || matches!(self.code.as_str(), "TooBig" | "150")
    }

    /// Whether two of the places are farther apart than Valhalla allows.
    pub fn is_too_far(&self) -> bool {
        self.code == "154"
    }

    /// Whether some of the places have no road, or none between them.
    pub fn is_about_places(&self) -> bool {
        matches!(self.code.as_str(), "NoSegment" | "NoTable" | "NoRoute" | "170" | "171" | "442")
    }
}

impl std::fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { status, code, words } = self;
        let cure = match status {
            _ if self.is_about_places() => "check that its map covers the depot, and that lat and lon are not swapped",
            _ if self.is_over_a_limit() || self.is_too_far() => {
                "raise the server's limit, and check the places' coordinates"
            }
            300..=399 => "a redirect is not followed, so give the new address",
            401 | 403 => "check the user and password, or the key, which go in the URL",
            429 | 500.. => "look at the server's log, or try again later",
            _ => "check that this is the address of an OSRM or Valhalla server",
        };
        let code = if code.is_empty() { String::new() } else { format!(", {code}") };
        write!(formatter, "the server said \"{words}\" (HTTP {status}{code}); {cure}")
    }
}

impl std::error::Error for Refusal {}
