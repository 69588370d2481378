//! An instance's outermost object, and its lists of objects that have an id.

use std::collections::HashMap;

use anyhow::{Context, Result};

use crate::diagnostics::Error;
use crate::fields::{CUSTOMER, DAY, PRODUCT, Record, Role, VEHICLE, VEHICLE_TYPE};
use crate::input::json::{Field, Object};
use crate::input::limits;
use crate::model::Instance;

pub struct Document<'a> {
    pub root: Object<'a>,
    /// Whether it has a key of the working day, and so was written by someone who knows them.
    is_working_day: bool,
}

/// A table's names, in the order in which [`Object::check_keys_but`] takes them.
fn names<T>(table: &Record<T>) -> [Vec<&'static str>; 3] {
    [&[Role::Later, Role::ForPeople][..], &[Role::Basic], &[Role::WorkingDay]].map(|roles| table.names(roles))
}

impl<'a> Document<'a> {
    pub fn new(root: Object<'a>) -> Result<Self> {
        let has_any = |object: &Object, [.., keys]: &[Vec<&str>; 3]| keys.iter().any(|key| object.has(key));
        let lists = [
            ("products", names(&PRODUCT)),
            ("vehicle_types", names(&VEHICLE_TYPE)),
            ("vehicles", names(&VEHICLE)),
            ("customers", names(&CUSTOMER)),
        ];
        let uses = |(list, names): &(&str, _)| {
            let items = root.get(list).and_then(|field| field.items().ok()).into_iter().flatten();
            items.filter_map(|item| item.object().ok()).any(|object| has_any(&object, names))
        };
        let document = Self { is_working_day: has_any(&root, &names(&DAY)) || lists.iter().any(uses), root };
        document.check(&document.root, &DAY).map(|()| document)
    }

    /// Warns of unknown keys, and refuses slips.
    pub fn check<T>(&self, object: &Object, table: &Record<T>) -> Result<()> {
        let [harmless, basic, newer] = names(table);
        object.check_keys_but(&harmless, &basic, &newer, self.is_working_day)
    }

    /// At most `limit` records of `day`. `complete` reads the keys of each that are not plain.
    pub fn list<T>(
        &self,
        (key, limit): (&'static str, usize),
        table: &Record<T>,
        day: &Instance,
        complete: impl Fn(T, &Object) -> Result<T>,
    ) -> Result<Vec<T>> {
        let (items, [harmless, basic, newer]) = (self.root.require(key)?.items()?, names(table));
        limits::at_most(items.len(), limit, key).context(key)?;
        let mut seen = HashMap::new();
        let read_item = |(index, item): (usize, Field)| {
            let object = item.object()?.identified()?;
            object.check_keys_but(&harmless, &basic, &newer, self.is_working_day)?;
            match seen.insert(object.require("id")?.id()?, index) {
                Some(first) => Err(object.error(format!("the id is repeated from {key}[{first}]; give each its own"))),
                None => complete(object.record(table, day)?, &object),
            }
        };
        let (records, faults): (Vec<_>, Vec<_>) = items.enumerate().map(read_item).partition(Result::is_ok);
        Error::all(faults.into_iter().filter_map(Result::err))?;
        records.into_iter().collect()
    }
}

/// A short list of records inside another, each with its own id. `complete` reads the keys of each that are not plain.
pub fn records<T>(
    list: &Field,
    limit: usize,
    table: &Record<T>,
    day: &Instance,
    complete: impl Fn(T, &Object) -> Result<T>,
) -> Result<Vec<T>> {
    let (items, mut seen) = (list.items()?, Vec::new());
    if items.len() > limit {
        return Err(list.error(format!("{} are more than the limit of {limit}; join some", items.len())));
    }
    let read = |item: Field| {
        let object = item.object()?.of(table)?;
        if let Some(id) = object.optional("id", Field::id)? {
            if seen.contains(&id) {
                return Err(object.error(format!("the id {id:?} is repeated; give each its own")));
            }
            seen.push(id);
        }
        complete(object.record(table, day)?, &object)
    };
    items.map(read).collect()
}
