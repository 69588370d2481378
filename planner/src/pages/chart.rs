//! The one chart. Shapes stretch with the page, while text and line widths keep their size, so it reads on a phone.

use askama::Template;

use crate::model::{clock, short};

/// Shapes are drawn in a square of this side.
pub const SIDE: f64 = 1000.0;

pub struct Axis {
    /// The values at the left and right, or at the bottom and top.
    ends: (f64, f64),
    ticks: Vec<(f64, String)>,
    title: String,
}

impl Axis {
    pub fn new(title: &str, ends: (f64, f64), ticks: impl IntoIterator<Item = (f64, String)>) -> Self {
        Self { ends, ticks: ticks.into_iter().collect(), title: title.into() }
    }

    /// Covers `values` with a few round numbers.
    pub fn numbers(title: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = extent(values);
        let rough = if high - low > 1e-9 * high.abs() { (high - low) / 5.0 } else { high.abs().max(1.0) / 5.0 };
        let decade = 10f64.powf(rough.log10().floor());
        let step = decade * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * decade >= rough).unwrap_or(10.0);
        Self::stepped(title, (low, high), step, |value| short(value, (-step.log10().floor()).clamp(0.0, 20.0) as usize))
    }

    /// Covers some clock times.
    pub fn clock(times: impl IntoIterator<Item = f64>) -> Self {
        let (first, last) = extent(times);
        let rough = (last - first) / 4.5;
        let step = [5.0, 15.0, 30.0].into_iter().find(|&step| step >= rough).unwrap_or((rough / 60.0).ceil() * 60.0);
        // Whole steps could double the span, so the ends go only to the next quarter of one.
        let mut axis = Self::stepped("", (first, last), step, clock::show);
        axis.ends = Self::stepped("", (first, last), step / 4.0, clock::show).ends;
        axis.ticks.retain(|(time, _)| (axis.ends.0..=axis.ends.1).contains(time));
        axis
    }

    pub fn ends(&self) -> (f64, f64) {
        self.ends
    }

    fn stepped(title: &str, (low, high): (f64, f64), step: f64, label: impl Fn(f64) -> String) -> Self {
        let first = (low / step).floor();
        let steps = ((high / step).ceil() - first).max(1.0);
        let ticks =
            (0..=steps as u32).map(|index| (first + f64::from(index)) * step).map(|value| (value, label(value)));
        Self::new(title, (first * step, (first + steps) * step), ticks)
    }

    /// One row for each label, the first at the top. Row `n` is centred on the value `n`.
    pub fn rows(labels: impl IntoIterator<Item = String>) -> Self {
        let ticks: Vec<_> = (0..).map(f64::from).zip(labels).collect();
        Self::new("", (ticks.len() as f64 - 0.5, -0.5), ticks)
    }

    fn share(&self, value: f64) -> f64 {
        (value - self.ends.0) / (self.ends.1 - self.ends.0)
    }
}

/// The least and the greatest value; zeros where there is none.
pub fn extent(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    values.into_iter().map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 0.0))
}

/// The style class of a series. Colours repeat after eight.
pub fn series(number: usize) -> String {
    format!("s{}", number % 8)
}

struct Shape {
    class: String,
    path: String,
    tip: String,
}

/// What makes a chart a map.
struct Map {
    /// Width over height, which stands in for the height.
    proportions: f64,
    /// Of its width.
    kilometres: f64,
    backdrop: Option<Backdrop>,
}

/// What lies under the shapes of a map of real roads.
pub struct Backdrop {
    /// Class and path, in tenths of the shapes' units.
    pub layers: Vec<(&'static str, String)>,
    pub credit: String,
}

impl Map {
    /// A round length of about a fifth of the width, in percent of that and in words. The page's script does the same.
    fn scale_bar(&self) -> (String, String) {
        let decade = 10f64.powf((self.kilometres / 4.0).log10().floor());
        let length =
            decade * [5.0, 2.0].into_iter().find(|factor| factor * decade <= self.kilometres / 4.0).unwrap_or(1.0);
        let words =
            if length < 1.0 { format!("{} m", short(1000.0 * length, 3)) } else { format!("{} km", short(length, 0)) };
        (short(100.0 * length / self.kilometres, 2), words)
    }
}

#[derive(Template)]
#[template(path = "chart.html")]
pub struct Chart {
    title: String,
    /// In pixels.
    height: usize,
    x: Axis,
    y: Axis,
    shapes: Vec<Shape>,
    /// Class, text, x and y.
    labels: Vec<(String, String, f64, f64)>,
    map: Option<Map>,
    /// Class and meaning.
    legend: Vec<(String, String)>,
}

impl Chart {
    pub fn new(title: &str, height: usize, x: Axis, y: Axis) -> Self {
        Self {
            title: title.into(),
            height,
            x,
            y,
            shapes: Vec::new(),
            labels: Vec::new(),
            map: None,
            legend: Vec::new(),
        }
    }

    /// A line through `points`, or with the class `area` their polygon. `tip` shows on hovering.
    pub fn path(&mut self, class: &str, tip: &str, points: impl IntoIterator<Item = (f64, f64)>) {
        let points = points.into_iter().map(|point| self.in_square(point));
        let points: Vec<String> = points.map(|(x, y)| format!("{} {}", short(x, 1), short(y, 1))).collect();
        if points.is_empty() {
            return;
        }
        let close = if class.contains("area") || points.len() == 1 { "z" } else { "" };
        self.shapes.push(Shape { class: class.into(), path: format!("M{}{close}", points.join(" ")), tip: tip.into() });
    }

    /// A bar along a row, reaching `reach` rows to either side.
    pub fn bar(&mut self, class: &str, tip: &str, (from, to): (f64, f64), row: f64, reach: f64) {
        self.path(class, tip, [(from, row - reach), (to, row - reach), (to, row + reach), (from, row + reach)]);
    }

    pub fn label(&mut self, class: &str, text: &str, (x, y): (f64, f64)) {
        self.labels.push((class.into(), text.into(), x, y));
    }

    /// Gives both axes one scale, on which a unit is this long.
    pub fn make_map(&mut self, kilometres: f64) {
        let (width, height) = (self.x.ends.1 - self.x.ends.0, self.y.ends.1 - self.y.ends.0);
        self.map = Some(Map { proportions: width / height, kilometres: width * kilometres, backdrop: None });
    }

    pub fn lay_under(&mut self, backdrop: Backdrop) {
        self.map.iter_mut().zip([backdrop]).for_each(|(map, backdrop)| map.backdrop = Some(backdrop));
    }

    fn backdrop(&self) -> Option<&Backdrop> {
        self.map.as_ref()?.backdrop.as_ref()
    }

    /// The values at its bottom left and top right.
    pub fn corners(&self) -> [(f64, f64); 2] {
        [(self.x.ends.0, self.y.ends.0), (self.x.ends.1, self.y.ends.1)]
    }

    /// Where values lie in the square of the shapes.
    pub fn in_square(&self, (x, y): (f64, f64)) -> (f64, f64) {
        (SIDE * self.x.share(x), SIDE * (1.0 - self.y.share(y)))
    }

    pub fn has(&self, class: &str) -> bool {
        self.shapes.iter().any(|shape| shape.class.split(' ').any(|own| own == class))
    }

    pub fn explain(&mut self, class: &str, meaning: &str) {
        self.legend.push((class.into(), meaning.into()));
    }

    /// Explains those of these classes that it shows, going by the last word of each.
    pub fn with_legend(mut self, meanings: &[(&str, &str)]) -> Self {
        for (class, meaning) in meanings {
            if class.rsplit(' ').next().is_some_and(|last| self.has(last)) {
                self.explain(class, meaning);
            }
        }
        self
    }

    fn left(&self, value: &f64) -> String {
        short(100.0 * self.x.share(*value), 2)
    }

    fn top(&self, value: &f64) -> String {
        short(100.0 * (1.0 - self.y.share(*value)), 2)
    }

    /// The room, in characters, that the labels on the left need.
    fn margin(&self) -> usize {
        self.y.ticks.iter().map(|(_, label)| label.chars().count() + 2).max().unwrap_or(0)
    }
}

/// Keeps a label on a chart short.
pub fn clipped(text: &str) -> String {
    const LONGEST: usize = 14;
    if text.chars().count() <= LONGEST { text.into() } else { text.chars().take(LONGEST - 1).chain(['…']).collect() }
}
