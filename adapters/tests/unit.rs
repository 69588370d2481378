//! A unit on a strict flash and a stream, through the adapters.

use std::collections::VecDeque;
use std::convert::Infallible;

use embedded_storage::nor_flash::{self, NorFlash, NorFlashErrorKind, ReadNorFlash};
use freshroute_adapters::{NorStorage, SerialBoard};
use freshroute_core::profile::{UNIT, UnitProblem, UnitWorkspace};
use freshroute_core::protocol::{Deframer, Frame, Reply, Request, Update};
use freshroute_core::unit::Unit;
use freshroute_core::{Algorithm, Budget, Settings};

const DAY: &[u8] = include_bytes!("../../fixtures/formats/instance-v1.postcard");
const PAGE: usize = 2048;

struct Flash<const READ: usize, const WRITE: usize>(Vec<u8>);

impl<const READ: usize, const WRITE: usize> nor_flash::ErrorType for Flash<READ, WRITE> {
    type Error = NorFlashErrorKind;
}

impl<const READ: usize, const WRITE: usize> ReadNorFlash for Flash<READ, WRITE> {
    const READ_SIZE: usize = READ;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        nor_flash::check_read(self, offset, bytes.len()).unwrap();
        bytes.copy_from_slice(&self.0[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        self.0.len()
    }
}

impl<const READ: usize, const WRITE: usize> NorFlash for Flash<READ, WRITE> {
    const WRITE_SIZE: usize = WRITE;
    const ERASE_SIZE: usize = PAGE;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        nor_flash::check_erase(self, from, to).unwrap();
        self.0[from as usize..to as usize].fill(0xFF);
        Ok(())
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        nor_flash::check_write(self, offset, bytes.len()).unwrap();
        let cells = &mut self.0[offset as usize..][..bytes.len()];
        assert!(cells.iter().all(|&cell| cell == 0xFF), "written twice");
        cells.copy_from_slice(bytes);
        Ok(())
    }
}

#[derive(Default)]
struct Port {
    incoming: VecDeque<u8>,
    outgoing: Vec<u8>,
}

impl embedded_io::ErrorType for Port {
    type Error = Infallible;
}

impl embedded_io::ReadReady for Port {
    fn read_ready(&mut self) -> Result<bool, Infallible> {
        Ok(!self.incoming.is_empty())
    }
}

impl embedded_io::Read for Port {
    fn read(&mut self, bytes: &mut [u8]) -> Result<usize, Infallible> {
        bytes[0] = self.incoming.pop_front().expect("a read that would block");
        Ok(1)
    }
}

impl embedded_io::Write for Port {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        self.outgoing.push(bytes[0]);
        Ok(1)
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

fn keeps_its_day<const READ: usize, const WRITE: usize>() {
    let storage = NorStorage::new(Flash::<READ, WRITE>(vec![0; 6 * PAGE]), PAGE as u32, 2 * PAGE as u32).unwrap();
    let mut board = SerialBoard::new(Port::default(), || 0, storage);
    board.firmware_version = "7.1";
    let (mut tables, mut workspace) = (UnitProblem::new(), Box::<UnitWorkspace>::default());
    let mut unit = Unit::new();
    unit.start(UNIT, tables.lend(), workspace.lend(), &mut board);
    for id in [1, 2] {
        unit.load_day(DAY, Some(id), &mut board).unwrap();
    }
    unit.set_route(0, &[1, 2], &mut board).unwrap();
    unit.drive(0, &Settings::new(Algorithm::Lns, 1, Budget::Iterations(9)), 0.1, &mut board).unwrap();
    unit.report(900.0, &Update::Served(2), &mut board).unwrap();

    let mut unit = Unit::new();
    unit.start(UNIT, tables.lend(), workspace.lend(), &mut board);
    board.port =
        Port { incoming: Frame::request(1, &Request::About).unwrap().bytes().to_vec().into(), outgoing: Vec::new() };
    while unit.poll(&mut board) {}
    let mut deframer = Deframer::new();
    let told = board.port.outgoing.iter().find_map(|&byte| match deframer.push(byte)?.unwrap().reply().unwrap() {
        Reply::About(about) => Some((about.firmware.to_owned(), about.day_id, about.served.to_vec())),
        _ => None,
    });
    assert_eq!(told, Some(("7.1".into(), Some(2), vec![2])));
    let cells = &board.storage.flash().0;
    assert!(cells[..PAGE].iter().chain(&cells[5 * PAGE..]).all(|&cell| cell == 0), "it wrote outside its slots");
}

#[test]
fn a_unit_keeps_its_day_on_words_of_any_size() {
    keeps_its_day::<1, 1>();
    keeps_its_day::<4, 4>();
    keeps_its_day::<1, 8>();
    keeps_its_day::<32, 32>();
}

#[test]
fn slots_are_whole_pages_inside_the_flash() {
    for (start, size) in [(1, 2048), (0, 3000), (0, 0), (4096, 4096), (0, u32::MAX - 2047)] {
        assert!(NorStorage::new(Flash::<1, 4>(vec![0; 4 * PAGE]), start, size).is_err(), "{start}, {size}");
    }
}
