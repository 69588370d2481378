//! The host's part of a postcard file: the same content as JSON, with its ids and `f64` numbers, which a device skips.

use anyhow::{Context, Result, ensure};

const CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

pub fn host_part(json: &[u8]) -> Result<Vec<u8>> {
    let mut bytes = postcard::to_stdvec(json)?;
    bytes.extend(CRC.checksum(&bytes).to_le_bytes());
    Ok(bytes)
}

/// The JSON in a host part.
pub fn json_in(part: &[u8]) -> Result<&str> {
    let damaged = "the part of the file that holds the ids is missing or damaged; write the file again from its source";
    let (body, checksum) = part.split_last_chunk().context(damaged)?;
    ensure!(CRC.checksum(body) == u32::from_le_bytes(*checksum), damaged);
    postcard::from_bytes(body).ok().context(damaged)
}
