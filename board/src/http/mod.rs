//! The server: its routes, its guard, and the page's files.

mod assets;
mod guard;
mod replies;
mod routes;

use std::net::TcpListener;
use std::sync::Arc;

use anyhow::Result;
use axum::routing::get;
use axum::{Router, middleware};

use crate::office::Office;
pub use guard::Guard;

pub fn serve(listener: TcpListener, guard: Guard, office: Arc<Office>) -> Result<()> {
    let root = format!("/{}", guard.token);
    let router = Router::new()
        .route(&format!("{root}/"), get(assets::index))
        .route(&format!("{root}/web/{{*name}}"), get(assets::file))
        .nest(&format!("{root}/api"), routes::all().with_state(office))
        .layer(middleware::from_fn_with_state(guard, guard::check));
    listener.set_nonblocking(true)?;
    // One thread is enough, since all work is done on others.
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    Ok(runtime.block_on(async { axum::serve(tokio::net::TcpListener::from_std(listener)?, router).await })?)
}
