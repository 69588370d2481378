//! Where a broker is, how to log in, and what its topics are called.

use std::fmt;
use std::path::PathBuf;

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use ureq::http::Uri;

/// What means something in a topic, and the sign that escapes it.
const RESERVED: &AsciiSet = &CONTROLS.add(b'/').add(b'+').add(b'#').add(b'%');
const SPACES: &AsciiSet = &CONTROLS.add(b' ');
const EXAMPLE: &str = "write it as mqtts://LOGIN@HOST/FLEET, or with mqtt:// for a broker without TLS";

#[derive(Clone)]
pub struct Address {
    pub(super) has_tls: bool,
    pub(super) host: String,
    pub(super) port: u16,
    fleet: String,
    pub(super) login: Option<String>,
    pub password: Option<String>,
    /// A PEM file that takes the place of the system's authorities.
    pub authority: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug)]
pub enum Topic {
    Manifest,
    Status,
}

impl Address {
    /// No error repeats the text, which may hold a password.
    pub fn parse(url: &str) -> Result<Self, String> {
        let unreadable = || format!("the broker's address cannot be read; {EXAMPLE}");
        let uri = utf8_percent_encode(url, SPACES).to_string().parse::<Uri>().map_err(|_| unreadable())?;
        let (has_tls, usual_port) = match uri.scheme_str() {
            Some("mqtts") => (true, 8883),
            Some("mqtt") => (false, 1883),
            _ => return Err(unreadable()),
        };
        let authority =
            uri.authority().filter(|_| uri.query().is_none() && !url.contains('#')).ok_or_else(unreadable)?;
        let (user, place) =
            authority.as_str().rsplit_once('@').map_or((None, authority.as_str()), |(user, place)| (Some(user), place));
        let port = if place == authority.host() { usual_port } else { authority.port_u16().ok_or_else(unreadable)? };
        let (host, fleet) = (authority.host().trim_matches(['[', ']']), uri.path().trim_matches('/'));
        if host.is_empty() || fleet.contains('/') {
            return Err(unreadable());
        }
        let decoded = |text: &str| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let (login, password) =
            user.and_then(|user| user.split_once(':')).map_or((user, None), |(one, other)| (Some(one), Some(other)));
        let fleet = if fleet.is_empty() { "default".into() } else { decoded(fleet) };
        Ok(Self {
            has_tls,
            host: host.into(),
            port,
            fleet,
            login: login.map(decoded),
            password: password.map(decoded),
            authority: None,
        })
    }

    pub fn topic(&self, vehicle: &str, topic: Topic) -> String {
        let [fleet, vehicle] = [&*self.fleet, vehicle].map(|name| utf8_percent_encode(name, RESERVED));
        let last = match topic {
            Topic::Manifest => "manifest",
            Topic::Status => "status",
        };
        format!("freshroute/{fleet}/{vehicle}/{last}")
    }
}

/// Without the login.
impl fmt::Display for Address {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "the broker at {}, port {}", self.host, self.port)
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_gives_its_parts_and_the_usual_port() {
        let address = Address::parse("mqtts://van%401:p%3Aw@[::1]/north side").unwrap();
        assert_eq!((&*address.host, address.port, address.has_tls), ("::1", 8883, true));
        assert_eq!((address.login.as_deref(), address.password.as_deref()), (Some("van@1"), Some("p:w")));
        assert_eq!(address.topic("T1", Topic::Status), "freshroute/north side/T1/status");
        assert_eq!(format!("{address:?}"), "the broker at ::1, port 8883");
        assert_eq!(Address::parse("mqtt://localhost:1999").unwrap().port, 1999);
    }

    #[test]
    fn no_id_reaches_another_truck_s_topic() {
        let address = Address::parse("mqtt://localhost").unwrap();
        assert_eq!(address.topic("+/#%é", Topic::Manifest), "freshroute/default/%2B%2F%23%25%C3%A9/manifest");
    }

    #[test]
    fn a_wrong_address_is_not_repeated() {
        for url in [
            "",
            "localhost",
            "http://a:secret@localhost",
            "mqtt://a:secret@localhost:99999",
            "mqtt://a:secret@",
            "mqtt://localhost/a/b",
            "mqtt://localhost/a#b",
        ] {
            assert!(Address::parse(url).is_err_and(|error| !error.contains("secret")), "{url}");
        }
    }
}
