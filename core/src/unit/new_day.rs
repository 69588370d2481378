//! Giving a unit a new day: stored, drafted, or record by record.

use super::Unit;
use super::board::Board;
use super::day::{Content, Day};
use super::routes::append;
use super::store::Storage;
use crate::error::Error;
use crate::format::record_count;
use crate::problem::tables::{Header, Tables};
use crate::problem::{Draft, Problem, Shape, Weighting};
use crate::protocol::{Outcome, Refusal};
use crate::rule::{Rule, Rules};

/// Memory holds one day, so a new one overwrites the old as soon as it is begun. Where it is refused or abandoned, the
/// old one comes back from storage.
impl Unit<'_> {
    /// Makes a stored problem the unit's day, with an empty plan. [`About`](crate::protocol::About) reports the `id`.
    ///
    /// # Errors
    /// As for [`Problem::decode`], or the day is past the unit's limits.
    pub fn load_day(&mut self, bytes: &[u8], id: Option<u32>, board: &mut impl Board) -> Result<(), Refusal> {
        self.begin_day(Problem::stored_shape(bytes)?, Weighting::PerUnit, board)?;
        match Problem::decode(bytes, self.day.tables.reborrow()) {
            Ok((problem, _)) => self.day.content = Content::Uploading(problem.tables.header, 0),
            Err(error) => {
                self.abandon_day(board);
                return Err(error.into());
            }
        }
        self.day.adopt(id, board.storage())
    }

    /// Begins a day from your own data. [`Self::edit_day`] fills it in, and [`Self::commit_day`] ends it.
    ///
    /// # Errors
    /// As for [`Draft::new`], or the shape is past the unit's limits.
    pub fn begin_day(&mut self, shape: Shape, weighting: Weighting, board: &mut impl Board) -> Result<(), Refusal> {
        self.day.begin(Header { shape, weighting, driving_weight: 0.0, rules: Rules::NONE }, board)
    }

    /// Lets `edit` set values of the day that was begun.
    ///
    /// # Errors
    /// None was begun, or `edit` fails.
    pub fn edit_day(&mut self, edit: impl FnOnce(&mut Draft) -> Result<(), Error>) -> Result<(), Refusal> {
        let Content::Uploading(header, _) = &mut self.day.content else { return Err(Refusal::OutOfOrder) };
        let mut draft = Draft(Tables::cut(*header, self.day.tables.reborrow()));
        let result = edit(&mut draft);
        header.driving_weight = draft.0.header.driving_weight;
        Ok(result?)
    }

    /// Makes the day that was begun the unit's own, with an empty plan.
    ///
    /// # Errors
    /// None was begun, or it fails [`Draft::check`]. What is missing can then still be set.
    pub fn commit_day(&mut self, id: Option<u32>, board: &mut impl Board) -> Result<(), Refusal> {
        self.edit_day(|draft| draft.check())?;
        self.day.adopt(id, board.storage())
    }

    /// Gives up a day that was begun, if there is one.
    pub fn abandon_day(&mut self, board: &mut impl Board) {
        self.day.abandon(board.storage());
    }
}

impl Day<'_> {
    pub fn begin(&mut self, header: Header, board: &mut impl Board) -> Result<(), Refusal> {
        self.stop(board);
        Ok(self.clear_tables(header)?)
    }

    pub fn abandon(&mut self, storage: &mut impl Storage) {
        if matches!(self.content, Content::Uploading(..)) {
            self.restore(storage);
        }
    }

    #[inline(never)]
    pub fn clear_tables(&mut self, header: Header) -> Result<(), Error> {
        if header.shape.is_working_day() && !self.limits.is_working_day() {
            return Err(Error::Unsupported(header.rules.iter().next().unwrap_or(Rule::Trips)));
        }
        header.shape.fits(self.limits)?;
        Draft::from_header(header, self.tables.reborrow())?;
        self.content = Content::Uploading(header, 0);
        Ok(())
    }

    /// Takes whole records from number `first`, which may repeat earlier ones.
    #[inline(never)]
    pub fn read_records(&mut self, first: u32, mut bytes: &[u8]) -> Result<(), Refusal> {
        let Content::Uploading(header, received) = &mut self.content else { return Err(Refusal::OutOfOrder) };
        if first > *received {
            return Err(Refusal::OutOfOrder);
        }
        let (mut draft, mut number) = (Draft(Tables::cut(*header, self.tables.reborrow())), first);
        while !bytes.is_empty() {
            draft.read_record(number, &mut bytes)?;
            number += 1;
        }
        *received = number.max(*received);
        Ok(())
    }

    pub fn has_every_record(&self) -> bool {
        matches!(self.content, Content::Uploading(header, received) if received == record_count(header.shape, header.rules))
    }

    /// Ends the day that was begun, and saves it.
    pub fn adopt(&mut self, id: Option<u32>, storage: &mut impl Storage) -> Result<(), Refusal> {
        self.finish_draft()?;
        self.store.begin_new_day(id);
        self.save(storage);
        Ok(())
    }

    pub fn finish_tables(&mut self, header: Header) {
        let problem = Draft(Tables::cut(header, self.tables.reborrow())).finish();
        (self.content, self.work) = (Content::Whole(problem.tables.header, problem.traits), Outcome::NONE);
    }

    #[inline(never)]
    fn finish_draft(&mut self) -> Result<(), Refusal> {
        let Content::Uploading(header, _) = self.content else { return Err(Refusal::OutOfOrder) };
        self.finish_tables(header);
        self.progress.clear();
        append(&mut self.progress.plan, (0..header.shape.vehicles).map(|_| 0));
        Ok(())
    }
}
