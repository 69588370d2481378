//! A unit in this process, for work that only a unit does.

use std::collections::VecDeque;
use std::io;
use std::sync::mpsc::SyncSender;

use freshroute_core::MAX_WINDOWS;
use freshroute_core::profile::{COLD_UNIT, ColdUnitWorkspace};
use freshroute_core::unit::{Board, Storage, StorageFault, Unit};
use self_cell::MutBorrow;

use crate::engine::Buffers;

self_cell::self_cell! {
    struct Started {
        owner: MutBorrow<(Buffers, Box<ColdUnitWorkspace>)>,
        #[covariant]
        dependent: Unit,
    }
}

/// As large as those of the firmware.
const SLOT_BYTES: usize = 128 * 1024;
const ERASED: u8 = 0xFF;

/// Each slot holds what has been written since its last erase.
#[derive(Default)]
struct Flash([Vec<u8>; 2]);

impl Flash {
    fn cells(&mut self, slot: usize, offset: usize, count: usize) -> Result<&mut [u8], StorageFault> {
        let (cells, end) =
            (&mut self.0[slot], Some(offset + count).filter(|&end| end <= SLOT_BYTES).ok_or(StorageFault)?);
        cells.resize(cells.len().max(end), ERASED);
        Ok(&mut cells[offset..end])
    }
}

impl Storage for Flash {
    fn erase(&mut self, slot: usize) -> Result<(), StorageFault> {
        self.0[slot].clear();
        Ok(())
    }

    fn write(&mut self, slot: usize, offset: usize, bytes: &[u8]) -> Result<(), StorageFault> {
        self.cells(slot, offset, bytes.len()).map(|cells| cells.copy_from_slice(bytes))
    }

    fn read(&mut self, slot: usize, offset: usize, bytes: &mut [u8]) -> Result<(), StorageFault> {
        self.cells(slot, offset, bytes.len()).map(|cells| bytes.copy_from_slice(cells))
    }

    fn word_size(&self) -> usize {
        4
    }
}

#[derive(Default)]
struct Wires {
    incoming: VecDeque<u8>,
    outgoing: Vec<u8>,
    storage: Flash,
}

impl Board for Wires {
    type Storage = Flash;

    fn receive(&mut self) -> Option<u8> {
        self.incoming.pop_front()
    }

    fn send(&mut self, bytes: &[u8]) {
        self.outgoing.extend(bytes);
    }

    /// Its budgets are iterations, and its readings have their times.
    fn microseconds(&mut self) -> u64 {
        0
    }

    fn storage(&mut self) -> &mut Flash {
        &mut self.storage
    }
}

pub struct LocalUnit {
    unit: Started,
    wires: Wires,
    replies: SyncSender<Vec<u8>>,
}

fn power_on(wires: &mut Wires) -> Started {
    let limits = COLD_UNIT.with_windows(MAX_WINDOWS as u16);
    Started::new(MutBorrow::new((Buffers::default(), Box::new(ColdUnitWorkspace::new()))), |memory| {
        let ((tables, workspace), mut unit) = (memory.borrow_mut(), Unit::new());
        unit.start(limits, tables.lend(limits.footprint()), workspace.lend(), wires);
        unit
    })
}

impl LocalUnit {
    pub fn new(replies: SyncSender<Vec<u8>>) -> Self {
        let mut wires = Wires::default();
        Self { unit: power_on(&mut wires), wires, replies }
    }

    /// Only its flash stays.
    pub fn restart(&mut self) {
        self.unit = power_on(&mut self.wires);
    }

    /// It has answered by the time that this returns.
    pub fn receive(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.wires.incoming.extend(bytes);
        self.unit.with_dependent_mut(|_, unit| while unit.poll(&mut self.wires) {});
        self.replies.send(std::mem::take(&mut self.wires.outgoing)).map_err(io::Error::other)
    }
}
