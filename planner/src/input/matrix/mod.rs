//! Road times from a file of their own.

mod reply;
mod table;

use anyhow::{Result, bail};

use super::json::Field;
use super::{Source, Typed, is_json};
use crate::model::{Instance, TimeUnit, Travel};

/// Gives `instance` the file's times, and its distances if it has any.
pub fn read(source: &Source, instance: &mut Instance) -> Result<()> {
    // Frees any matrix of its own first.
    instance.travel = Travel::NONE;
    let in_minutes = |cells| Travel::Matrix { unit: TimeUnit::Minutes, cells };
    instance.travel = match &source.typed {
        Some(Typed::Matrix(node)) => {
            in_minutes(Field::root(node, source).matrix(instance.places(), instance.depots.len())?)
        }
        Some(Typed::Table(rows)) => in_minutes(table::read_cells(rows, instance)?),
        None => match source.text()? {
            text if text.trim_start().starts_with('<') => {
                bail!("this is a web page, not a matrix; check the server's address and the request")
            }
            text if is_json(&text) => {
                let reply = reply::read(source, &text, instance)?;
                instance.distances = reply.kilometres.or(instance.distances.take());
                Travel::Matrix { unit: TimeUnit::Seconds, cells: reply.seconds }
            }
            text => in_minutes(table::read_text(&text, instance)?),
        },
    };
    Ok(())
}
