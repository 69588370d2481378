//! Opening a stop in a navigation app. Nothing is requested until the driver taps or scans.

use qrcodegen::{QrCode, QrCodeEcc};

use crate::model::{Customer, Place, short};

/// The white border of a QR code, in modules.
const QUIET_ZONE: i32 = 4;

pub struct Navigation {
    pub link: String,
    pub code: Option<Code>,
}

pub struct Code {
    pub side: i32,
    /// Its dark modules, as strokes.
    pub path: String,
}

impl Navigation {
    /// By its position, or failing that its address.
    pub fn to(customer: &Customer) -> Option<Self> {
        // Phones of both kinds open this link in a map.
        let link = |destination: &str| format!("https://www.google.com/maps/dir/?api=1&destination={destination}");
        Some(match customer.place {
            Some(Place::Globe { lat, lon }) => {
                let position = format!("{},{}", short(lat, 6), short(lon, 6));
                // RFC 5870 leaves the app to the phone, needs no network, and makes a code that is small enough to print.
                Self { link: link(&position), code: Code::of(&format!("geo:{position}?q={position}")) }
            }
            _ => {
                let escaped = |byte: u8| {
                    if byte.is_ascii_alphanumeric() { char::from(byte).into() } else { format!("%{byte:02X}") }
                };
                let link = link(&customer.details.address.as_ref()?.bytes().map(escaped).collect::<String>());
                Self { code: Code::of(&link).filter(|code| code.side < 60), link }
            }
        })
    }
}

impl Code {
    fn of(text: &str) -> Option<Self> {
        let (code, mut path) = (QrCode::encode_text(text, QrCodeEcc::Low).ok()?, String::new());
        for y in 0..code.size() {
            let row: Vec<bool> = (0..code.size()).map(|x| code.get_module(x, y)).collect();
            path += &format!("M{QUIET_ZONE} {}.5", y + QUIET_ZONE);
            path.extend(
                row.chunk_by(|a, b| a == b)
                    .map(|run| if run[0] { format!("h{}", run.len()) } else { format!("m{} 0", run.len()) }),
            );
        }
        Some(Self { side: code.size() + 2 * QUIET_ZONE, path })
    }
}
