// The least start-up code for the emulated STM32F405. Your firmware has its own.

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

extern char data_image[], data_start[], data_end[], bss_end[], stack_top[];
int main(void);
void initialise_monitor_handles(void);

void reset(void) {
    // The library uses the floating-point unit, which is off after a reset.
    *(volatile uint32_t *)0xE000ED88 |= 0xFu << 20;
    __asm volatile("dsb\n isb");
    memcpy(data_start, data_image, (size_t)(data_end - data_start));
    memset(data_end, 0, (size_t)(bss_end - data_end));
    initialise_monitor_handles();
    exit(main());
}

// The C library's `exit` calls it.
void _fini(void) {}

__attribute__((section(".vectors"), used)) static const struct {
    char *stack;
    void (*handlers[3])(void);
} vectors = {stack_top, {reset, abort, abort}};
