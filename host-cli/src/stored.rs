//! The postcard files that the host makes. `docs/postcard.md` describes the bytes.
//!
//! Each ends in a host part: the same content as JSON, with its ids and `f64` numbers, which a device skips.

use anyhow::{Context, Result, ensure};

use crate::model::Report;

const CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

pub const PLAN_MAGIC: [u8; 4] = *b"\x89FRP";
const PLAN_VERSION: u16 = 1;

fn sealed(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.extend(CRC.checksum(&bytes).to_le_bytes());
    bytes
}

pub fn host_part(json: &[u8]) -> Result<Vec<u8>> {
    Ok(sealed(postcard::to_stdvec(json)?))
}

/// A plan in the core's numbers: each vehicle's stops, and then a 0.
pub fn plan(report: &Report, json: &[u8]) -> Result<Vec<u8>> {
    let route = |vehicle| {
        report.routes.iter().filter(move |route| route.vehicle() == vehicle).flat_map(|route| route.places()).chain([0])
    };
    let stops: Vec<u16> = (0..report.instance.vehicles.len()).flat_map(route).map(|place| place as u16).collect();
    Ok([sealed(postcard::to_stdvec(&(PLAN_MAGIC, PLAN_VERSION, stops))?), host_part(json)?].concat())
}

/// The JSON in a plan's file.
pub fn json_in_plan(bytes: &[u8]) -> Result<&str> {
    let damaged = "the plan is damaged or cut off; write it again";
    let ((_, version), rest): (([u8; 4], u16), _) = postcard::take_from_bytes(bytes).ok().context(damaged)?;
    ensure!(version == PLAN_VERSION, "postcard version {version} is later than this release reads; upgrade freshroute");
    let (_, rest): (Vec<u16>, _) = postcard::take_from_bytes(rest).ok().context(damaged)?;
    json_in(rest.strip_prefix(&CRC.checksum(&bytes[..bytes.len() - rest.len()]).to_le_bytes()).context(damaged)?)
}

/// The JSON in a host part.
pub fn json_in(part: &[u8]) -> Result<&str> {
    let damaged = "the part of the file that holds the ids is missing or damaged; write the file again from its source";
    let (body, checksum) = part.split_last_chunk().context(damaged)?;
    ensure!(CRC.checksum(body) == u32::from_le_bytes(*checksum), damaged);
    postcard::from_bytes(body).ok().context(damaged)
}
