/* QEMU's microbit, a Cortex-M0 for the examples. Its runner gives it this much RAM. */
MEMORY
{
  FLASH : ORIGIN = 0x00000000, LENGTH = 256K
  RAM : ORIGIN = 0x20000000, LENGTH = 128K
}
