//! Lets the linker find the chip's `memory.x`, and links with cortex-m-rt's script.

fn main() {
    let is_cortex_m0 = std::env::var("TARGET").is_ok_and(|target| target.starts_with("thumbv6m"));
    let chip = if is_cortex_m0 { "microbit" } else { "stm32f405" };
    println!("cargo::rerun-if-changed=memory");
    println!("cargo::rustc-link-search={}/memory/{chip}", env!("CARGO_MANIFEST_DIR"));
    println!("cargo::rustc-link-arg=-Tlink.x");
    // Functions with the same machine code are kept once.
    println!("cargo::rustc-link-arg=--icf=all");
}
