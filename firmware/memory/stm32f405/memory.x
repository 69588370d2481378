/* STM32F405RG. The last two 128 KiB sectors of flash are kept for the saved day. */
MEMORY
{
  FLASH : ORIGIN = 0x08000000, LENGTH = 768K
  RAM : ORIGIN = 0x20000000, LENGTH = 128K
}
