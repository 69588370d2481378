//! The core's buffers on the host: on the heap, and sized to the problem, so a small day costs little.

use freshroute_core::{Footprint, Memory};

#[derive(Default)]
pub struct Buffers {
    floats: Vec<f32>,
    words: Vec<u32>,
    shorts: Vec<u16>,
}

impl Buffers {
    pub fn lend(&mut self, footprint: Footprint) -> Memory<'_> {
        fn at_least<T: Clone + Default>(buffer: &mut Vec<T>, len: usize) -> &mut [T] {
            if buffer.len() < len {
                // Unlike `resize`, this leaves pages that are never used untouched.
                *buffer = vec![T::default(); len];
            }
            &mut buffer[..len]
        }
        let Footprint { floats, words, shorts } = footprint;
        Memory::new(
            at_least(&mut self.floats, floats),
            at_least(&mut self.words, words),
            at_least(&mut self.shorts, shorts),
        )
    }
}
