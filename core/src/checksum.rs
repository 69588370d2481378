//! CRC-32/ISO-HDLC, the checksum of zlib and Ethernet.

/// Half a byte at a time: 64 bytes of table rather than 1 KiB of the unit's flash.
const TABLE: [u32; 16] = {
    let mut table = [0; 16];
    let mut nibble = 0;
    while nibble < 16 {
        let (mut value, mut bit) = (nibble as u32, 0);
        while bit < 4 {
            value = (value >> 1) ^ (0xEDB8_8320 * (value & 1));
            bit += 1;
        }
        table[nibble] = value;
        nibble += 1;
    }
    table
};

/// Continues `checksum`, which is 0 at the start, over more bytes.
pub(crate) fn crc32(checksum: u32, bytes: &[u8]) -> u32 {
    let half = |state: u32| (state >> 4) ^ TABLE[(state & 15) as usize];
    !bytes.iter().fold(!checksum, |state, &byte| half(half(state ^ u32::from(byte))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_the_standard_check_value_in_one_piece_or_two() {
        assert_eq!(crc32(0, b"123456789"), 0xCBF4_3926);
        assert_eq!(crc32(crc32(0, b"1234"), b"56789"), 0xCBF4_3926);
    }
}
