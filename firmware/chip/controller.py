"""The STM32F405's flash controller, the two sectors of the saved day, and the option bytes."""

import mmap
import random
from collections.abc import Callable
from pathlib import Path

FIRST_SECTOR, SECTORS_ADDRESS, SECTOR_SIZE = 10, 0x080C_0000, 128 * 1024
KEYR, OPTKEYR, SR, CR, OPTCR = 0x04, 0x08, 0x0C, 0x10, 0x14
KEYS = {KEYR: [0x4567_0123, 0xCDEF_89AB], OPTKEYR: [0x0819_2A3B, 0x4C5D_6E7F]}
PG, SER, MER, STRT, LOCK, BSY, WORDS = 1, 1 << 1, 1 << 2, 1 << 16, 1 << 31, 1 << 16, 2
OPTLOCK, OPTSTRT, BOR_LEV, FACTORY_OPTIONS = 1, 1 << 1, 3 << 2, 0x0FFF_AAED
# The data sheet's worst.
ERASE_SECONDS, WORD_SECONDS = 2.0, 100e-6


class Misuse(Exception):
    """The firmware did what the chip's manual forbids."""


class PowerCut(Exception):
    """The supply has failed."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise Misuse(complaint)


def mapped(path: Path, fresh: bytes) -> mmap.mmap:
    """A file that has each change at once, since the host kills its unit."""
    if not path.exists():
        path.write_bytes(fresh)
    with path.open("r+b") as file:
        return mmap.mmap(file.fileno(), 0)


class Controller:
    """`stall` is told each operation and how long it takes. The power fails in operation number `cut_at`."""

    def __init__(self, folder: Path, stall: Callable[[str, float], None], cut_at: int | None, worn: list[int]) -> None:
        self.cells = mapped(folder / "sectors", b"\xff" * 2 * SECTOR_SIZE)
        self.options = mapped(folder / "options", FACTORY_OPTIONS.to_bytes(4, "little"))
        self.stall, self.cut_at, self.worn, self.operations = stall, cut_at, worn, 0
        self.reset()

    def reset(self) -> None:
        self.registers = {CR: LOCK, OPTCR: int.from_bytes(self.options, "little")}
        self.keys: list[int] = []
        self.is_busy = False

    def read(self, register: int) -> int:
        if register == SR:
            was_busy, self.is_busy = self.is_busy, False
            return BSY * was_busy
        return self.registers.get(register, 0)

    def write(self, register: int, value: int) -> None:
        require(not self.is_busy, "a register is written while the flash is busy")
        if register in KEYS:
            self.unlock(register, value)
        elif register == CR:
            require(not self.registers[CR] & LOCK, "the flash is locked")
            self.registers[CR] = value & ~STRT
            if value & STRT:
                self.erase(value)
        elif register == OPTCR:
            require(not self.registers[OPTCR] & OPTLOCK, "the options are locked")
            self.registers[OPTCR] = value & ~OPTSTRT
            if value & OPTSTRT:
                self.options[:] = (value & ~OPTSTRT | OPTLOCK).to_bytes(4, "little")
                self.is_busy = True
                self.stall("options", ERASE_SECONDS)
        else:
            self.registers[register] = value

    def unlock(self, register: int, key: int) -> None:
        locked, lock = (CR, LOCK) if register == KEYR else (OPTCR, OPTLOCK)
        self.keys.append(key)
        require(self.registers[locked] & lock and self.keys == KEYS[register][: len(self.keys)], "a wrong key")
        if self.keys == KEYS[register]:
            self.registers[locked] &= ~lock
            self.keys = []

    def erase(self, control: int) -> None:
        slot = (control >> 3 & 15) - FIRST_SECTOR
        require(control & (SER | MER | PG) == SER and slot in (0, 1), "an erase of more than a slot")
        self.change("erase", slot * SECTOR_SIZE, b"\xff" * SECTOR_SIZE, ERASE_SECONDS)

    def program(self, offset: int, size: int, value: int) -> None:
        require(self.registers[CR] & (LOCK | SER | PG) == PG and not self.is_busy, "the flash is not set to program")
        require(size == 4 and offset % 4 == 0, "a write that is no aligned word")
        require(self.cells[offset : offset + 4] == b"\xff" * 4, "a word is written twice")
        self.change("word", offset, value.to_bytes(4, "little"), WORD_SECONDS)

    def change(self, operation: str, offset: int, new: bytes, seconds: float) -> None:
        require(self.registers[CR] >> 8 & 3 == WORDS, "the flash is not set to words")
        require(self.options[0] & BOR_LEV == 0, "words need 2.7 V, and nothing guards the supply")
        self.operations += 1
        cells = slice(offset, offset + len(new))
        if self.operations == self.cut_at:
            # Any of the bits have changed.
            old, done = self.cells[cells], random.Random(self.cut_at).randbytes(len(new))
            self.cells[cells] = bytes(a & ~bits | b & bits for a, b, bits in zip(old, new, done, strict=True))
            raise PowerCut
        if offset // SECTOR_SIZE not in self.worn:
            self.cells[cells] = new
        self.is_busy = True
        self.stall(operation, seconds)
