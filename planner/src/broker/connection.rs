//! One connection to a broker, in MQTT 5, since the older versions do not say when they refuse a message.

use std::collections::VecDeque;
use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail, ensure};
use rumqttc::v5::mqttbytes::QoS;
use rumqttc::v5::mqttbytes::v5::{ConnectReturnCode, Filter, Packet, PubAckReason, SubscribeReasonCode};
use rumqttc::v5::{Client, ConnectionError, Event, MqttOptions};
use rumqttc::{TlsConfiguration, Transport};
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;
use rustls::{ClientConfig, RootCertStore};
use rustls_platform_verifier::BuilderVerifierExt;

use super::Address;
use crate::diagnostics::Error;

/// Nothing marks the last of the messages that a broker keeps, so they are taken to be all after this silence.
pub const RETAINED_WITHIN: Duration = Duration::from_secs(2);
const CONNECT_SECONDS: u64 = 10;
const PATIENCE: Duration = Duration::from_secs(30);
const KEEP_ALIVE: Duration = Duration::from_secs(30);
/// Far more than any manifest has.
const MOST_BYTES: u32 = 1 << 20;

pub struct Message {
    pub topic: String,
    pub bytes: Vec<u8>,
}

/// After an error it is of no more use.
pub struct Connection {
    address: Address,
    client: Client,
    packets: Receiver<Result<Packet, ConnectionError>>,
    /// What came while an answer was awaited.
    unread: VecDeque<Message>,
}

/// The broker has answered, and would give the same answer again.
#[derive(Debug)]
pub struct Refused(String);

impl Connection {
    pub fn open(address: &Address) -> Result<Self> {
        // A broker throws out a client when another comes with its name.
        let name = format!("freshroute{:012x}", RandomState::new().hash_one(0) >> 16);
        let mut options = MqttOptions::new(name, &address.host, address.port);
        options
            .set_keep_alive(KEEP_ALIVE)
            .set_connection_timeout(CONNECT_SECONDS)
            .set_max_packet_size(Some(MOST_BYTES));
        if let Some(login) = &address.login {
            options.set_credentials(login, address.password.as_deref().unwrap_or_default());
        }
        if address.has_tls {
            options.set_transport(Transport::Tls(TlsConfiguration::Rustls(Arc::new(tls(address)?))));
        } else if address.authority.is_some() {
            bail!(Error::usage("an authority is given for a broker without TLS; begin its address with mqtts://"));
        }
        let ((client, mut events), (sender, packets)) = (Client::new(options, 16), channel());
        // On a thread of its own, the connection stays alive while a unit is slow to answer.
        std::thread::spawn(move || {
            for event in events.iter() {
                let packet = match event {
                    Ok(Event::Outgoing(_)) => continue,
                    Ok(Event::Incoming(packet)) => Ok(packet),
                    Err(error) => Err(error),
                };
                if packet.is_err() | sender.send(packet).is_err() {
                    break;
                }
            }
        });
        let mut connection = Self { address: address.clone(), client, packets, unread: VecDeque::new() };
        connection.answer(|packet| matches!(packet, Packet::ConnAck(_)).then_some(()))?;
        Ok(connection)
    }

    /// Retained, and returns when the broker has it.
    pub fn publish(&mut self, topic: &str, bytes: &[u8]) -> Result<()> {
        // If the thread has ended, its error is the answer.
        drop(self.client.publish(topic, QoS::AtLeastOnce, true, bytes.to_vec()));
        match self.answer(|packet| if let Packet::PubAck(answer) = packet { Some(answer.reason) } else { None })? {
            PubAckReason::Success | PubAckReason::NoMatchingSubscribers => Ok(()),
            reason => bail!(Refused(format!(
                "{} has refused {topic} ({reason:?}); let this login write that topic",
                self.address
            ))),
        }
    }

    pub fn subscribe(&mut self, topics: &[String]) -> Result<()> {
        // Some brokers take no more in one request.
        for some in topics.chunks(8) {
            drop(self.client.subscribe_many(some.iter().map(|topic| Filter::new(topic, QoS::AtLeastOnce))));
            let codes = self
                .answer(|packet| if let Packet::SubAck(answer) = packet { Some(answer.return_codes) } else { None })?;
            for (topic, code) in some.iter().zip(codes) {
                ensure!(
                    matches!(code, SubscribeReasonCode::Success(_)),
                    Refused(format!("{} has refused {topic} ({code:?}); let this login read that topic", self.address))
                );
            }
        }
        Ok(())
    }

    /// The next message of those topics, if one comes in time.
    pub fn receive(&mut self, patience: Duration) -> Result<Option<Message>> {
        let until = Instant::now() + patience;
        while self.unread.is_empty() && self.hear(until)?.is_some() {}
        Ok(self.unread.pop_front())
    }

    fn answer<T>(&mut self, read: impl Fn(Packet) -> Option<T>) -> Result<T> {
        let until = Instant::now() + PATIENCE;
        loop {
            let packet = self.hear(until)?.with_context(|| format!("{} does not answer; try again", self.address))?;
            if let Some(answer) = read(packet) {
                return Ok(answer);
            }
        }
    }

    fn hear(&mut self, until: Instant) -> Result<Option<Packet>> {
        let packet = match self.packets.recv_timeout(until.saturating_duration_since(Instant::now())) {
            Ok(packet) => packet.map_err(|error| explain(&error, &self.address))?,
            Err(RecvTimeoutError::Timeout) => return Ok(None),
            Err(RecvTimeoutError::Disconnected) => bail!("the connection to {} has ended", self.address),
        };
        // An empty message only clears its topic.
        if let Packet::Publish(message) = &packet
            && !message.payload.is_empty()
        {
            self.unread.push_back(Message {
                topic: String::from_utf8_lossy(&message.topic).into(),
                bytes: message.payload.to_vec(),
            });
        }
        Ok(Some(packet))
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        drop(self.client.try_disconnect());
    }
}

fn tls(address: &Address) -> Result<ClientConfig> {
    let config = ClientConfig::builder_with_provider(crate::tls::provider()).with_safe_default_protocol_versions()?;
    let Some(path) = &address.authority else { return Ok(config.with_platform_verifier()?.with_no_client_auth()) };
    let certificates = CertificateDer::pem_file_iter(path).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let unreadable = |cause: String| {
        Error::usage(format!(
            "cannot read the authority {}: {cause}; give its certificate as a PEM file",
            path.display()
        ))
    };
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(certificates.map_err(|cause| unreadable(cause.to_string()))?);
    ensure!(!roots.is_empty(), unreadable("it holds no certificate".into()));
    Ok(config.with_root_certificates(roots).with_no_client_auth())
}

fn explain(error: &ConnectionError, address: &Address) -> anyhow::Error {
    use ConnectReturnCode::{BadUserNamePassword, NotAuthorized, RefusedProtocolVersion, UnsupportedProtocolVersion};
    let refused = |text: String| anyhow!(Refused(format!("{address} {text}")));
    match error {
        ConnectionError::ConnectionRefused(BadUserNamePassword | NotAuthorized) => {
            refused("has refused the login; check its name and password".into())
        }
        ConnectionError::ConnectionRefused(RefusedProtocolVersion | UnsupportedProtocolVersion) => {
            refused("does not speak MQTT 5; upgrade it".into())
        }
        ConnectionError::Tls(cause) if cause.to_string().contains("certificate") => refused(format!(
            "is not trusted ({cause}); check its host name, and give the authority that signed it as `broker_ca`"
        )),
        _ => anyhow!(
            "cannot reach {address} ({error}); check its address, that it is running, and whether it needs mqtt:// or mqtts://"
        ),
    }
}

impl std::fmt::Display for Refused {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Refused {}
