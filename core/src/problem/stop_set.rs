//! Sets of a unit's customers, as a bit for each from the lowest for customer 1.

/// Nothing for any other number. A shift of 64 bits would be a call to a library routine.
pub(crate) fn bit(customer: u16) -> u64 {
    match customer.wrapping_sub(1) {
        low @ 0..32 => u64::from(1u32 << low),
        high @ 32..64 => u64::from(1u32 << (high - 32)) << 32,
        _ => 0,
    }
}

pub(crate) fn bits(customers: impl IntoIterator<Item = u16>) -> u64 {
    customers.into_iter().fold(0, |all, customer| all | bit(customer))
}
