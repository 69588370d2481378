//! Requests and their replies, over a line that may lose, garble or repeat frames.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail, ensure};
use freshroute_core::protocol::{Capabilities, Deframer, Frame, Refusal, Reply, Request, UNASKED, VERSION};
use freshroute_core::{Error, Field};

use super::line::Line;
use crate::diagnostics::{self, ErrorKind};
use crate::engine::Monitor;

const RETRY_AFTER: Duration = Duration::from_millis(250);
/// Longer than the two seconds that erasing a sector of flash may take.
const GIVE_UP_AFTER: Duration = Duration::from_secs(5);
/// How long a unit may go on saying that it is starting.
const LONGEST_START: Duration = Duration::from_secs(600);
const LONGEST_WAIT: Duration = Duration::from_secs(2);
/// How long the parts of one answer may go on coming.
const LONGEST_ANSWER: Duration = Duration::from_secs(120);
/// How often a request is sent again at once because a frame was damaged. After that, only the time-out counts.
const PROMPT_RETRIES: u32 = 3;

pub struct Link {
    pub line: Line,
    pub monitor: Arc<dyn Monitor>,
    deframer: Deframer,
    unread: VecDeque<u8>,
    sequence: u8,
    /// The unit has said that a search ended.
    has_news: bool,
}

/// How long an answer is waited for.
pub struct Patience {
    began: Instant,
    deadline: Instant,
    /// Before the request is sent again.
    wait: Duration,
    prompt_retries: u32,
}

enum Heard<T> {
    Answer(T),
    Damage,
    Starting,
    /// Of the answer, which is not whole yet.
    Part,
    Other,
    Silence,
}

impl Link {
    pub fn new(line: Line, monitor: Arc<dyn Monitor>) -> Self {
        Self { line, monitor, deframer: Deframer::new(), unread: VecDeque::new(), sequence: UNASKED, has_news: false }
    }

    /// Sends a request that is answered by `Done`.
    pub fn tell(&mut self, request: &Request) -> Result<()> {
        self.ask(request, |reply| matches!(reply, Reply::Done).then_some(()))
    }

    /// The rules that the unit can plan with; `None` where its firmware predates them.
    pub fn capabilities(&mut self) -> Result<Option<Capabilities>> {
        self.ask(&Request::Rules, |reply| match reply {
            Reply::Rules(capabilities) => Some(Some(capabilities)),
            Reply::Refused(Refusal::UnknownVersion(_)) => Some(None),
            _ => None,
        })
    }

    /// Sends a request until a reply comes that `read` accepts.
    pub fn ask<T>(&mut self, request: &Request, read: impl Fn(Reply) -> Option<T>) -> Result<T> {
        let mut patience = self.begin();
        loop {
            self.send(request)?;
            if let Some(answer) = self.hear(&mut patience, &read)? {
                return Ok(answer);
            }
        }
    }

    /// Takes the next sequence number, for all that is sent from now on.
    pub fn begin(&mut self) -> Patience {
        self.sequence = self.sequence % u8::MAX + 1;
        self.patience()
    }

    pub fn patience(&self) -> Patience {
        let (began, both_ways) = (Instant::now(), 2 * self.line.frame_time());
        Patience {
            began,
            deadline: began + GIVE_UP_AFTER + 2 * both_ways,
            wait: RETRY_AFTER + both_ways,
            prompt_retries: 0,
        }
    }

    pub fn send(&mut self, request: &Request) -> Result<()> {
        self.line.send(Frame::request(self.sequence, request).context("a request is too long for a frame")?.bytes())
    }

    /// The next reply that `read` accepts; `None` where it is time to send again.
    pub fn hear<T>(&mut self, patience: &mut Patience, read: &impl Fn(Reply) -> Option<T>) -> Result<Option<T>> {
        let mut next_try = Instant::now() + patience.wait;
        while Instant::now() < next_try.min(patience.deadline) {
            let anew = self.patience();
            match self.listen(next_try.min(patience.deadline), read)? {
                Heard::Answer(answer) => return Ok(Some(answer)),
                Heard::Damage if patience.prompt_retries < PROMPT_RETRIES => {
                    // Noise may only have come before the frame, so the answer gets a moment to arrive.
                    next_try = next_try.min(Instant::now() + anew.wait - RETRY_AFTER * 9 / 10);
                    patience.prompt_retries += 1;
                }
                Heard::Starting if self.monitor.should_stop() => {
                    bail!(diagnostics::Error::new(
                        ErrorKind::Interrupted,
                        "interrupted while the unit was starting or busy"
                    ))
                }
                Heard::Starting => patience.deadline = self.patience().deadline.min(patience.began + LONGEST_START),
                Heard::Part if patience.began.elapsed() < LONGEST_ANSWER => {
                    (patience.deadline, next_try) = (self.patience().deadline, Instant::now() + patience.wait);
                }
                _ => {}
            }
        }
        ensure!(
            Instant::now() < patience.deadline,
            "the unit is silent: no answer in {} s; {}",
            GIVE_UP_AFTER.as_secs(),
            self.line.advice()
        );
        // Repeats must not fill a line that is slower than it seems.
        patience.wait = patience.wait.max((patience.wait * 5 / 4).min(LONGEST_WAIT));
        Ok(None)
    }

    /// Waits until the unit says that its search has ended, the monitor stops it, or `patience` runs out.
    pub fn wait_for_news(&mut self, patience: Duration) -> Result<()> {
        let until = Instant::now() + patience;
        while !std::mem::take(&mut self.has_news) && Instant::now() < until && !self.monitor.should_stop() {
            self.listen(until, &|_| None::<()>)?;
        }
        Ok(())
    }

    /// Takes in the next frame, if one comes in time.
    fn listen<T>(&mut self, until: Instant, read: &impl Fn(Reply) -> Option<T>) -> Result<Heard<T>> {
        if self.unread.is_empty() {
            self.unread.extend(self.line.receive(until.saturating_duration_since(Instant::now()))?);
        }
        while let Some(byte) = self.unread.pop_front() {
            let packet = match self.deframer.push(byte) {
                Some(Ok(packet)) if packet.is_reply => packet,
                Some(Err(_)) => return Ok(Heard::Damage),
                _ => continue,
            };
            return Ok(match packet.reply() {
                Err(Refusal::UnknownVersion(version)) => bail!(
                    "the unit speaks version {version} of the protocol, and this host {VERSION}; upgrade the older one"
                ),
                Ok(Reply::Refused(Refusal::Corrupt)) => Heard::Damage,
                Ok(Reply::Starting) => Heard::Starting,
                Ok(reply) if packet.sequence == UNASKED => {
                    self.has_news |= matches!(reply, Reply::Outcome(_));
                    Heard::Other
                }
                Ok(Reply::Refused(refusal)) if packet.sequence == self.sequence => {
                    Heard::Answer(read(Reply::Refused(refusal)).ok_or_else(|| explain(refusal))?)
                }
                Ok(reply @ Reply::Status(_)) if packet.sequence == self.sequence => {
                    read(reply).map_or(Heard::Part, Heard::Answer)
                }
                Ok(reply) if packet.sequence == self.sequence => read(reply).map_or(Heard::Other, Heard::Answer),
                _ => Heard::Other,
            });
        }
        Ok(Heard::Silence)
    }
}

pub fn explain(refusal: Refusal) -> anyhow::Error {
    match refusal {
        Refusal::Input(Error::OutOfMemory { needed, available }) => {
            anyhow!(
                "the unit has too little memory: the search needs {needed:?}, and it has {available:?}; lower `param population`"
            )
        }
        Refusal::Input(Error::TooMany { field: Field::Compartment, .. }) => {
            anyhow!("the unit's firmware has one probe, and this truck has compartments; give it the build \"truck\"")
        }
        Refusal::Input(error) => anyhow!("the unit refused: {error}"),
        Refusal::NoDay | Refusal::OutOfOrder => {
            anyhow!("the unit has lost the day, as it does when it restarts; run the command again")
        }
        other => anyhow!("the unit refused ({other:?}); give it the firmware of this release"),
    }
}
