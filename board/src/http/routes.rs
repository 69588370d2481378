//! What the page can ask for. These routes are the page's own, and may change with any release.

use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, Path, Query, State};
use axum::response::Response;
use axum::routing::{get, post, put};
use axum::{Json, Router};
use freshroute_planner::{Export, Format, Input, Plan};
use serde::Deserialize;

use super::replies::{after, file, json, page};
use crate::failure::Result;
use crate::office::{Change, Desk, Incident, Move, Office, Range, Source};
use crate::store::Supply;
use crate::view;

const FORM_BYTES: usize = 2 << 20;
const FILE_BYTES: usize = 32 << 20;
const MAP_BYTES: usize = 256 << 20;

type Shared = State<Arc<Office>>;

/// A request to change a day, from a page that has seen this revision of it.
#[derive(Deserialize)]
struct Seen<T> {
    revision: i64,
    #[serde(flatten)]
    request: T,
}

#[derive(Deserialize)]
struct Nothing {}

/// The parts of a query, of which each route reads its own.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Asked {
    day: Option<i64>,
    /// An upload's, which is only shown.
    name: String,
    vehicle: String,
    customer: String,
}

pub fn all() -> Router<Arc<Office>> {
    let upload = DefaultBodyLimit::max;
    Router::new()
        .route("/start", get(|State(office): Shared| after(move || json(view::start(&office)?))))
        .route("/pulse", get(pulse))
        .route("/stop", post(stop))
        .route(
            "/supplies/map",
            put(supply_a_map).layer(upload(MAP_BYTES)).delete(|office| clear(office, Path(Supply::Map))),
        )
        .route("/supplies/{kind}", put(supply).layer(upload(FILE_BYTES)).delete(clear))
        .route(
            "/report",
            get(|State(office): Shared, Query(range): Query<Range>| after(move || json(office.report(&range)?))),
        )
        .route(
            "/report/xlsx",
            get(|State(office): Shared, Query(range): Query<Range>| {
                after(move || file(office.report(&range)?.workbook()?))
            }),
        )
        .route(
            "/days",
            post(|State(office): Shared, Json(source): Json<Source>| after(move || json(office.create(&source)?))),
        )
        .route(
            "/days/{day}",
            get(show).delete(|State(office): Shared, Path(day)| after(move || json(office.delete(day)?))),
        )
        .route(
            "/days/{day}/document",
            get(|office, day| at_the_desk(office, day, |_, desk| json(view::document(&desk.snapshot())))),
        )
        .route(
            "/days/{day}/streets",
            get(|office, day| at_the_desk(office, day, |_, desk| json(desk.snapshot().plan.day().street_map()))),
        )
        .route("/days/{day}/prices", post(prices))
        .route("/days/{day}/change", post(change))
        .route("/days/{day}/incident", post(incident))
        .route(
            "/days/{day}/rehearsal",
            post(|office, day| at_the_desk(office, day, |office, desk| json(desk.rehearse(office)?))),
        )
        .route("/days/{day}/clock", post(clock))
        .route("/days/{day}/call", post(call))
        .route("/days/{day}/print", post(print))
        .route("/days/{day}/send", post(send))
        .route("/days/{day}/export/{what}", get(export))
        .route("/days/{day}/status", put(status))
        .route("/days/{day}/logger", put(logger).layer(upload(FILE_BYTES)))
        .route("/days/{day}/certificate", get(certificate))
        .layer(upload(FORM_BYTES))
}

async fn at_the_desk(
    State(office): Shared,
    Path(day): Path<i64>,
    work: impl FnOnce(&Office, &Desk) -> Result<Response> + Send + 'static,
) -> Response {
    after(move || work(&office, &*office.desk(day)?)).await
}

async fn pulse(State(office): Shared, Query(asked): Query<Asked>) -> Json<serde_json::Value> {
    Json(view::pulse(&office, asked.day.and_then(|day| office.open_desk(day)).as_deref()))
}

async fn stop(State(office): Shared) -> Json<()> {
    office.work().iter().for_each(|work| work.stop());
    Json(())
}

async fn supply(State(office): Shared, Path(kind): Path<Supply>, Query(asked): Query<Asked>, bytes: Bytes) -> Response {
    after(move || json(office.supply(kind, &asked.name, &bytes)?)).await
}

async fn supply_a_map(office: Shared, asked: Query<Asked>, bytes: Bytes) -> Response {
    supply(office, Path(Supply::Map), asked, bytes).await
}

async fn clear(State(office): Shared, Path(kind): Path<Supply>) -> Response {
    after(move || json(office.store.set_supply(kind, None)?)).await
}

async fn show(office: Shared, day: Path<i64>) -> Response {
    at_the_desk(office, day, |office, desk| json(view::of_the_day(office, desk)?)).await
}

async fn prices(office: Shared, day: Path<i64>, Json(moves): Json<Vec<Move>>) -> Response {
    at_the_desk(office, day, move |_, desk| {
        let shown = desk.snapshot();
        json(Vec::from_iter(moves.iter().map(|moved| view::price(&shown.standing, moved))))
    })
    .await
}

async fn change(office: Shared, day: Path<i64>, Json(seen): Json<Seen<Change>>) -> Response {
    at_the_desk(office, day, move |office, desk| {
        desk.change(office, seen.revision, seen.request)?;
        json(view::of_the_day(office, desk)?)
    })
    .await
}

async fn incident(office: Shared, day: Path<i64>, Json(seen): Json<Seen<Incident>>) -> Response {
    at_the_desk(office, day, move |office, desk| {
        json(view::choices(&desk.propose(office, seen.revision, seen.request)?))
    })
    .await
}

async fn clock(office: Shared, day: Path<i64>, Json(until): Json<f64>) -> Response {
    at_the_desk(office, day, move |office, desk| {
        desk.play(office, until)?;
        json(view::of_the_day(office, desk)?)
    })
    .await
}

async fn call(office: Shared, day: Path<i64>, Json((key, is_made)): Json<(String, bool)>) -> Response {
    at_the_desk(office, day, move |office, desk| json(desk.tick_off(office, key, is_made)?)).await
}

async fn print(office: Shared, day: Path<i64>, Json(seen): Json<Seen<Nothing>>) -> Response {
    at_the_desk(office, day, move |office, desk| json(desk.print(office, seen.revision)?)).await
}

async fn send(office: Shared, day: Path<i64>, Json(seen): Json<Seen<Nothing>>) -> Response {
    at_the_desk(office, day, move |office, desk| json(desk.send(office, seen.revision)?)).await
}

/// A format of the plan, or "day", or "manifests".
async fn export(office: Shared, Path((day, what)): Path<(i64, String)>) -> Response {
    at_the_desk(office, Path(day), move |_, desk| {
        let plan = &desk.snapshot().standing;
        match what.as_str() {
            "day" => file(plan.day().render(Format::Xlsx)?),
            "manifests" => file(desk.manifest_files()?),
            "html" => page(plan.render(Format::Html)?),
            format => file(plan.render(Format::named(format, Plan::FORMATS)?)?),
        }
    })
    .await
}

async fn status(office: Shared, day: Path<i64>, Query(asked): Query<Asked>, bytes: Bytes) -> Response {
    at_the_desk(office, day, move |office, desk| json(desk.take_statuses(office, &[Input::bytes(asked.name, bytes)])?))
        .await
}

async fn logger(office: Shared, day: Path<i64>, Query(asked): Query<Asked>, bytes: Bytes) -> Response {
    at_the_desk(office, day, move |office, desk| {
        json(desk.take_logger(office, &asked.vehicle, &Input::bytes(asked.name, bytes))?)
    })
    .await
}

async fn certificate(office: Shared, day: Path<i64>, Query(asked): Query<Asked>) -> Response {
    at_the_desk(office, day, move |office, desk| page(desk.certificate(office, &asked.vehicle, &asked.customer)?)).await
}
