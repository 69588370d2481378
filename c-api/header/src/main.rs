//! Prints the header for the library's source as it is now.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(folder.join("cbindgen.toml"))?;
    cbindgen::Builder::new()
        .with_config(config)
        .with_src(folder.join("../src/lib.rs"))
        .generate()?
        .write(std::io::stdout());
    Ok(())
}
