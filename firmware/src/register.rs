//! The few registers that the unit uses. ST's reference manual RM0090 describes them.

/// Only the constants below exist, so reading and writing one is sound.
#[derive(Clone, Copy)]
pub struct Register(usize);

pub const RCC_CR: Register = Register(0x4002_3800);
pub const RCC_PLLCFGR: Register = Register(0x4002_3804);
pub const RCC_CFGR: Register = Register(0x4002_3808);
pub const RCC_AHB1ENR: Register = Register(0x4002_3830);
pub const RCC_APB2ENR: Register = Register(0x4002_3844);
pub const FLASH_ACR: Register = Register(0x4002_3C00);
pub const FLASH_KEYR: Register = Register(0x4002_3C04);
pub const FLASH_SR: Register = Register(0x4002_3C0C);
pub const FLASH_CR: Register = Register(0x4002_3C10);
pub const GPIOA_MODER: Register = Register(0x4002_0000);
pub const GPIOA_AFRH: Register = Register(0x4002_0024);
pub const USART1_SR: Register = Register(0x4001_1000);
pub const USART1_DR: Register = Register(0x4001_1004);
pub const USART1_BRR: Register = Register(0x4001_1008);
pub const USART1_CR1: Register = Register(0x4001_100C);
pub const SYST_CSR: Register = Register(0xE000_E010);
pub const SYST_RVR: Register = Register(0xE000_E014);
pub const SYST_CVR: Register = Register(0xE000_E018);
pub const NVIC_ISER1: Register = Register(0xE000_E104);

impl Register {
    pub fn read(self) -> u32 {
        // SAFETY: the address is that of an aligned register of this chip.
        unsafe { (self.0 as *const u32).read_volatile() }
    }

    pub fn write(self, value: u32) {
        // SAFETY: as above, and no register here starts a transfer into memory.
        unsafe { (self.0 as *mut u32).write_volatile(value) }
    }

    pub fn set_bits(self, bits: u32) {
        self.write(self.read() | bits);
    }
}
