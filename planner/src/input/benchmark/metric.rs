//! TSPLIB's ways of giving distances (G. Reinelt, TSPLIB 95).

use anyhow::{Result, bail, ensure};

use crate::model::Rounding;

pub type Coordinates = [f64; 3];

/// An `EDGE_WEIGHT_TYPE` that works from coordinates.
pub struct Metric {
    pub dimensions: usize,
    /// `None` for straight lines in the plane, which need no matrix.
    pub distance: Option<fn(Coordinates, Coordinates) -> f64>,
    pub rounding: Rounding,
}

impl Metric {
    /// `scale` is the file's `SCALE`: the steps in one unit to which it rounds.
    pub fn named(name: &str, scale: f64) -> Result<Self> {
        let (kind, dimensions) = match name.split_once('_') {
            Some((kind, "2D")) => (kind, 2),
            Some((kind, "3D")) => (kind, 3),
            _ => (name, 2),
        };
        let straight: Option<fn(Coordinates, Coordinates) -> f64> =
            if dimensions == 2 { None } else { Some(euclidean) };
        let (distance, rounding): (Option<fn(_, _) -> _>, _) = match kind {
            "EUC" => (straight, Rounding::Nearest(scale)),
            "CEIL" => (straight, Rounding::Up(scale)),
            "FLOOR" => (straight, Rounding::Down(scale)),
            "EXACT" => (straight, Rounding::Exact),
            "MAN" => (Some(|a, b| gaps(a, b).iter().sum()), Rounding::Nearest(scale)),
            "MAX" => (Some(|a, b| gaps(a, b).into_iter().fold(0.0, f64::max)), Rounding::Nearest(scale)),
            "ATT" => (Some(|a, b| euclidean(a, b) / 10f64.sqrt()), Rounding::Up(scale)),
            "GEO" => (Some(geographical), Rounding::Up(scale)),
            _ => bail!("EDGE_WEIGHT_TYPE {name} is not supported; use EUC_2D, EXACT_2D or EXPLICIT"),
        };
        Ok(Self { dimensions, distance, rounding })
    }
}

fn gaps(a: Coordinates, b: Coordinates) -> Coordinates {
    [0, 1, 2].map(|axis| (a[axis] - b[axis]).abs())
}

fn euclidean(a: Coordinates, b: Coordinates) -> f64 {
    gaps(a, b).iter().map(|gap| gap * gap).sum::<f64>().sqrt()
}

/// `DDD.MM` as degrees.
pub fn degrees(value: f64) -> f64 {
    value.trunc() + value.fract() * 5.0 / 3.0
}

/// With TSPLIB's own values for pi and the Earth's radius, on which its published lengths depend.
#[allow(clippy::approx_constant)]
fn geographical(a: Coordinates, b: Coordinates) -> f64 {
    let [lat_a, lon_a, lat_b, lon_b] = [a[0], a[1], b[0], b[1]].map(|value| 3.141592 * degrees(value) / 180.0);
    let [q1, q2, q3] = [lon_a - lon_b, lat_a - lat_b, lat_a + lat_b].map(libm::cos);
    6378.388 * libm::acos((0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3)).clamp(-1.0, 1.0))
}

/// Lays an `EDGE_WEIGHT_SECTION` out as a full matrix.
pub fn unfold(format: &str, size: usize, weights: Vec<f64>) -> Result<Vec<f64>> {
    let expect = |count: usize| {
        let found = weights.len();
        let triangle = size * size.saturating_sub(1) / 2;
        let layouts = [
            (size * size, "FULL_MATRIX"),
            (triangle, "LOWER_ROW, UPPER_ROW, LOWER_COL and UPPER_COL"),
            (triangle + size, "LOWER_DIAG_ROW, UPPER_DIAG_ROW, LOWER_DIAG_COL and UPPER_DIAG_COL"),
        ];
        let fitting = layouts.iter().find(|layout| layout.0 == found);
        let hint = fitting.map_or(String::new(), |(_, names)| format!(", where {names} would need {found}"));
        ensure!(
            found == count,
            "EDGE_WEIGHT_SECTION has {found} numbers, and {format} of DIMENSION {size} needs {count}{hint}; correct one of the three"
        );
        Ok(())
    };
    // One triangle by columns is the other by rows.
    let lower = match format.replace("_DIAG", "").as_str() {
        "FULL_MATRIX" => return expect(size * size).map(|()| weights),
        "LOWER_ROW" | "UPPER_COL" => true,
        "UPPER_ROW" | "LOWER_COL" => false,
        _ => bail!("EDGE_WEIGHT_FORMAT {format:?} is not a matrix layout; use one such as FULL_MATRIX or LOWER_ROW"),
    };
    let diagonal = usize::from(format.contains("_DIAG"));
    expect(size * (size - 1) / 2 + diagonal * size)?;
    let columns = |row: usize| if lower { 0..row + diagonal } else { row + 1 - diagonal..size };
    let mut cells = vec![0.0; size * size];
    for ((row, column), weight) in (0..size).flat_map(|row| columns(row).map(move |column| (row, column))).zip(weights)
    {
        (cells[row * size + column], cells[column * size + row]) = (weight, weight);
    }
    Ok(cells)
}
