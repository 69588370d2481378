//! Road times from a file of their own.

mod reply;
mod table;

use anyhow::{Result, ensure};

use super::{Source, is_json};
use crate::model::{Instance, TimeUnit, Travel};

/// Gives `instance` the file's times, and its distances if it has any.
pub fn read(source: &Source, instance: &mut Instance) -> Result<()> {
    let text = source.text()?;
    ensure!(
        !text.trim_start().starts_with('<'),
        "this is a web page, not a matrix; check the server's address and the request"
    );
    // Frees any matrix of its own first.
    instance.travel = Travel::NONE;
    instance.travel = if is_json(&text) {
        let reply = reply::read(source, &text, instance)?;
        instance.distances = reply.kilometres.or(instance.distances.take());
        Travel::Matrix { unit: TimeUnit::Seconds, cells: reply.seconds }
    } else {
        Travel::Matrix { unit: TimeUnit::Minutes, cells: table::read(&text, instance)? }
    };
    Ok(())
}
