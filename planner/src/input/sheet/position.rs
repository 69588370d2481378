//! Latitudes and longitudes, as they are typed or pasted from a map.

use super::{Cell, numbers};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Lat,
    Lon,
}

/// Degrees, and the axis if a letter names it: `-75,895`, `75.895 W` or `75°53'42"O`.
fn angle(text: &str) -> Option<(f64, Option<Axis>)> {
    let text = text.trim().to_uppercase();
    let digits = text.trim_matches(|c: char| "NSEWO ".contains(c));
    let (sign, axis) = match text.replacen(digits, "", 1).trim() {
        "" => (1.0, None),
        "N" => (1.0, Some(Axis::Lat)),
        "S" => (-1.0, Some(Axis::Lat)),
        "E" => (1.0, Some(Axis::Lon)),
        // Oeste.
        "W" | "O" => (-1.0, Some(Axis::Lon)),
        _ => return None,
    };
    let parts = digits.split(['°', 'º', '\'', '"', '′', '″', '’', '”']).map(str::trim).filter(|part| !part.is_empty());
    let parts = parts.map(|part| Some(numbers::read(part)?.small())).collect::<Option<Vec<f64>>>()?;
    let (&degrees, sixtieths) = parts.split_first()?;
    let is_negative = digits.starts_with(['-', '−']);
    let is_sound = sixtieths.len() <= 2 && sixtieths.iter().all(|part| (0.0..60.0).contains(part));
    let size = degrees.abs() + sixtieths.iter().zip([60.0, 3600.0]).map(|(part, whole)| part / whole).sum::<f64>();
    (is_sound && !(is_negative && sign > 0.0 && axis.is_some()))
        .then_some((if is_negative { -size } else { sign * size } + 0.0, axis))
}

/// A cell that holds one of the two.
pub fn coordinate(cell: &Cell, axis: Axis) -> Result<f64, String> {
    match numbers::of_cell(cell).map_err(|error| (error, angle(&cell.text()))) {
        Ok(reading) => Ok(reading.small()),
        Err((_, Some((degrees, named)))) if named.is_none_or(|named| named == axis) => Ok(degrees),
        Err((error, _)) => Err(error),
    }
}

/// A cell that holds both.
pub fn of_cell(cell: &Cell, first: Axis) -> Result<(f64, f64), String> {
    pair(&cell.text(), first)
        .ok_or_else(|| format!("{:?} is not a position; write one such as 8.731, -75.895", cell.text()))
}

/// The latitude and longitude in one text. `first` is the axis that comes first where the text does not say.
pub fn pair(text: &str, first: Axis) -> Option<(f64, f64)> {
    let (text, first) = match text.to_uppercase().strip_prefix("POINT") {
        Some(rest) => (rest.to_owned(), Axis::Lon),
        None if text.contains("://") || text.starts_with("geo:") => (in_link(text)?, Axis::Lat),
        None => (text.into(), first),
    };
    let text = text.trim_matches(['(', ')', '[', ']', ' ']);
    // Commas may be decimal marks, so the two are parted wherever that gives just one reading.
    let splits = text.match_indices([';', ',', ' ', '/', '|']).filter_map(|(at, _)| {
        let [one, other] = [&text[..at], &text[at + 1..]].map(|part| part.trim_matches([';', ',', ' ', '/', '|']));
        let ((one, one_axis), (other, other_axis)) = (angle(one)?, angle(other)?);
        let first = one_axis.unwrap_or(first);
        let is_sound = one_axis.is_some() == other_axis.is_some() && other_axis != Some(first);
        let (lat, lon) = if first == Axis::Lat { (one, other) } else { (other, one) };
        (is_sound && lat.abs() < 1000.0 && lon.abs() < 1000.0).then_some((lat, lon))
    });
    let mut readings: Vec<(f64, f64)> = splits.take(20).collect();
    readings.dedup();
    // "8,731" alone is one number.
    let is_one_number = numbers::read(text).is_some();
    (readings.len() == 1 && !is_one_number).then(|| readings[0])
}

/// In a link to a place, its pin comes before the middle of the view.
fn in_link(link: &str) -> Option<String> {
    let link =
        link.replace("%2C", ",").replace("%2c", ",").replace("!4d", ",").replace("&mlon=", ",").replace(['+', ' '], "");
    let marks = ["!3d", "destination=", "query=", "q=", "ll=", "mlat=", "geo:", "/@"];
    // The middle of a route's view is neither of its ends.
    marks.iter().filter(|&&mark| mark == "destination=" || !link.contains("/dir/")).find_map(|mark| {
        let rest = link.split_once(mark)?.1;
        let end = rest.find(|c: char| !c.is_ascii_digit() && !"-.,".contains(c)).unwrap_or(rest.len());
        let numbers: Vec<&str> = rest[..end].split(',').take(2).filter(|part| !part.is_empty()).collect();
        (numbers.len() == 2).then(|| numbers.join(";"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_position_in_one_cell() {
        let texts = [
            "8.75, -75.875",
            "8.75,-75.875",
            "8,75; -75,875",
            "8,75, -75,875",
            "8,75,-75,875",
            "8,75 -75,875",
            "(8.75, −75.875)",
            "8.75° N, 75.875° W",
            "75.875 O 8.75 N",
            "8°45'0\"N 75°52'30.0\"W",
            "POINT (-75.875 8.75)",
            "geo:8.75,-75.875",
            "https://maps.example/?q=8.75%2C-75.875&z=3",
            "https://maps.example/place/x/@8.1,-75.1,17z/data=!3d8.75!4d-75.875",
        ];
        texts.into_iter().for_each(|text| assert_eq!(pair(text, Axis::Lat), Some((8.75, -75.875)), "{text}"));
        assert_eq!(pair("-75.875, 8.75", Axis::Lon), Some((8.75, -75.875)));
        for text in [
            "8,75",
            "8.75",
            "back door",
            "8,75,3",
            "8 N, 9 S",
            "https://maps.example/abc",
            "1, 2, 3",
            "https://maps.example/dir/1,2/3,4/@2,3,9z",
        ] {
            assert_eq!(pair(text, Axis::Lat), None, "{text}");
        }
    }
}
