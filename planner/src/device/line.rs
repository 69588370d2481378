//! The bytes to and from a unit.

use std::io::{self, ErrorKind, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::{Context, Result, anyhow};

use super::local::LocalUnit;

/// A telematics unit that searches in place of the host.
#[derive(Clone, Debug)]
pub struct Device(Address);

#[derive(Clone, Debug)]
enum Address {
    Command(String),
    Port { path: String, baud: u32 },
    Local,
}

impl Device {
    /// A shell command whose standard input and output are the unit's serial line, such as an emulator.
    pub fn command(command: impl Into<String>) -> Self {
        Self(Address::Command(command.into()))
    }

    /// A unit in this process.
    pub(crate) fn local() -> Self {
        Self(Address::Local)
    }

    /// A unit on a serial port, such as `/dev/ttyUSB0`.
    pub fn serial_port(path: impl Into<String>, baud: u32) -> Self {
        Self(Address::Port { path: path.into(), baud })
    }
}

pub struct Line {
    end: End,
    incoming: Receiver<Vec<u8>>,
    process: Option<Process>,
    /// Where it is known.
    baud: Option<u32>,
}

/// Where the bytes go.
enum End {
    Stream(Box<dyn Write + Send>),
    Local(Box<LocalUnit>),
}

/// A command, and all that it starts.
struct Process {
    child: Child,
    /// On Unix: a shell that kills the whole process group when its input closes, even if this program is killed.
    guard: Option<Child>,
    /// The end of its standard error.
    complaints: Arc<Mutex<Vec<u8>>>,
}

impl Process {
    #[cfg(unix)]
    fn shell(script: &str) -> io::Result<(Command, Option<Child>)> {
        use std::os::unix::process::CommandExt;
        let shell = |script: &str, group: u32| {
            let mut command = Command::new("/bin/sh");
            command.args(["-c", script]).process_group(group as i32);
            command
        };
        // Its own group also keeps Ctrl-C from reaching the unit, which must live on to hand over its best plan.
        let guard = shell("read _; kill -s KILL 0", 0)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()?;
        Ok((shell(script, guard.id()), Some(guard)))
    }

    #[cfg(windows)]
    fn shell(script: &str) -> io::Result<(Command, Option<Child>)> {
        use std::os::windows::process::CommandExt;
        let mut command = Command::new("cmd");
        // `cmd` does not know the backslashes with which `arg` escapes quotes. With /S it strips just the outer pair.
        command.args(["/S", "/C"]).raw_arg(format!("\"{script}\""));
        Ok((command, None))
    }

    fn start(script: &str) -> io::Result<Self> {
        let (mut command, guard) = Self::shell(script)?;
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let complaints = Arc::new(Mutex::new(Vec::new()));
        let tail = Arc::clone(&complaints);
        pump(child.stderr.take().ok_or(ErrorKind::BrokenPipe)?, move |bytes| {
            let Ok(mut tail) = tail.lock() else { return false };
            tail.extend(bytes);
            let excess = tail.len().saturating_sub(1000);
            tail.drain(..excess);
            true
        });
        Ok(Self { child, guard, complaints })
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Waiting closes the guard's input. Either process may be gone already, so errors mean nothing.
        let _ = self.guard.as_mut().map(Child::wait);
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Reads on a thread of its own, since a pipe has no time-out, until the end or until `deliver` returns `false`.
fn pump(mut reader: impl Read + Send + 'static, mut deliver: impl FnMut(&[u8]) -> bool + Send + 'static) {
    std::thread::spawn(move || {
        let mut buffer = [0; 1024];
        loop {
            match reader.read(&mut buffer) {
                Ok(count) if count > 0 && deliver(&buffer[..count]) => {}
                Err(error) if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => {}
                _ => return,
            }
        }
    });
}

impl Line {
    pub fn open(Device(address): &Device) -> Result<Self> {
        let (sender, incoming) = mpsc::sync_channel(64);
        let replies = sender.clone();
        let deliver = move |bytes: &[u8]| sender.send(bytes.to_vec()).is_ok();
        match address {
            Address::Local => {
                Ok(Self { end: End::Local(Box::new(LocalUnit::new(replies))), incoming, process: None, baud: None })
            }
            Address::Command(script) => {
                let mut process = Process::start(script).context("cannot start the `device` command")?;
                let (input, output) =
                    process.child.stdin.take().zip(process.child.stdout.take()).context("the command has no pipes")?;
                pump(output, deliver);
                Ok(Self { end: End::Stream(Box::new(input)), incoming, process: Some(process), baud: None })
            }
            Address::Port { path, baud } => {
                let cannot_open =
                    || format!("cannot open the serial port {path}; check its name, and that you may use it");
                // On Windows, its writes do not queue behind a read that is waiting.
                let port = serial2::SerialPort::open(path, *baud).with_context(cannot_open)?;
                pump(port.try_clone().with_context(cannot_open)?, deliver);
                Ok(Self { end: End::Stream(Box::new(port)), incoming, process: None, baud: Some(*baud) })
            }
        }
    }

    /// How long the longest frame takes.
    pub fn frame_time(&self) -> Duration {
        const BITS: u32 = 10 * 252;
        self.baud.map_or(Duration::ZERO, |baud| Duration::from_secs(BITS.into()) / baud.max(1))
    }

    pub fn send(&mut self, bytes: &[u8]) -> Result<()> {
        let sent = match &mut self.end {
            End::Stream(writer) => writer.write_all(bytes),
            End::Local(unit) => unit.receive(bytes),
        };
        sent.map_err(|_| self.gone())
    }

    /// Cuts the power of a unit in this process.
    pub fn restart(&mut self) {
        if let End::Local(unit) = &mut self.end {
            unit.restart();
        }
    }

    /// What arrives next; nothing if `patience` runs out first.
    pub fn receive(&mut self, patience: Duration) -> Result<Vec<u8>> {
        match self.incoming.recv_timeout(patience) {
            Ok(bytes) => Ok(bytes),
            Err(RecvTimeoutError::Timeout) => Ok(Vec::new()),
            Err(RecvTimeoutError::Disconnected) => Err(self.gone()),
        }
    }

    fn gone(&self) -> anyhow::Error {
        // Lets the command's last words arrive.
        std::thread::sleep(Duration::from_millis(100));
        anyhow!("the unit is gone: its line has closed; {}", self.advice())
    }

    /// What to look at when the unit does not answer.
    pub fn advice(&self) -> String {
        let Some(process) = &self.process else { return "check its power, the cable and `baud`".into() };
        let said = process
            .complaints
            .lock()
            .map(|bytes| String::from_utf8_lossy(&bytes).trim().to_owned())
            .unwrap_or_default();
        format!("check the `device` command{}{said}", if said.is_empty() { "" } else { ", which said:\n" })
    }
}
