//! A table on a page.

use askama::Template;

pub struct Cell {
    pub text: String,
    pub class: String,
}

impl Cell {
    pub fn text(text: impl Into<String>) -> Self {
        Self { text: text.into(), class: String::new() }
    }

    pub fn number(number: impl ToString) -> Self {
        Self { text: number.to_string(), class: "number".into() }
    }

    /// A number that stands out where it is the best of its row.
    pub fn rival(number: impl ToString, is_best: bool) -> Self {
        Self { text: number.to_string(), class: if is_best { "number best" } else { "number" }.into() }
    }
}

#[derive(Template)]
#[template(path = "table.html")]
pub struct Table {
    id: &'static str,
    /// Each is aligned like the first cell under it.
    headings: Vec<Cell>,
    rows: Vec<Vec<Cell>>,
}

impl Table {
    /// The table that a terminal shows: a heading that starts with `>` is of numbers, and empty columns are left out.
    pub fn of_text(id: &'static str, headings: &[&str], rows: Vec<Vec<String>>) -> Self {
        let used: Vec<usize> =
            (0..headings.len()).filter(|&column| rows.iter().any(|row| !row[column].is_empty())).collect();
        let cell = |column: usize, text: &str| {
            if headings[column].starts_with('>') { Cell::number(text) } else { Cell::text(text) }
        };
        let rows = rows.iter().map(|row| used.iter().map(|&column| cell(column, &row[column])).collect());
        Self::new(id, used.iter().map(|&column| headings[column].trim_start_matches('>')), rows)
    }

    pub fn new<Heading: Into<String>>(
        id: &'static str,
        headings: impl IntoIterator<Item = Heading>,
        rows: impl Iterator<Item = Vec<Cell>>,
    ) -> Self {
        let rows: Vec<Vec<Cell>> = rows.collect();
        let heading = |(column, text): (usize, Heading)| {
            let is_number = rows.first().is_some_and(|row| row[column].class.starts_with("number"));
            Cell { text: text.into(), class: if is_number { "number" } else { "" }.into() }
        };
        Self { id, headings: headings.into_iter().enumerate().map(heading).collect(), rows }
    }
}
