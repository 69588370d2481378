//! Reaching an MQTT broker.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use freshroute_planner::Broker;

/// A command line is no place for it, since every user of the machine can see that.
const PASSWORD: &str = "FRESHROUTE_BROKER_PASSWORD";

#[derive(Args, Debug)]
#[command(next_help_heading = "A broker")]
pub struct Brokering {
    /// An MQTT broker, as mqtts://LOGIN@HOST[:PORT]/FLEET, or mqtt:// without TLS. The password is read from FRESHROUTE_BROKER_PASSWORD
    #[arg(long, value_name = "URL")]
    broker: Option<String>,
    /// The PEM certificate of the authority that signed the broker's [default: the system's authorities]
    #[arg(long, value_name = "FILE", requires = "broker", hide_short_help = true)]
    broker_ca: Option<PathBuf>,
}

impl Brokering {
    pub fn broker(&self) -> Result<Option<Broker>> {
        let Some(url) = &self.broker else { return Ok(None) };
        let broker = std::env::var(PASSWORD).into_iter().fold(Broker::new(url)?, Broker::password);
        Ok(Some(self.broker_ca.iter().fold(broker, Broker::authority)))
    }
}
