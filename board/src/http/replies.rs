//! Results as responses.

use axum::Json;
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use serde::Serialize;

use crate::failure::{Failure, Kind, Result};

/// A printed page has its own script and style inside it. The sandbox takes the board's origin from it.
const PAGE_POLICY: &str = "sandbox allow-scripts allow-modals allow-popups allow-popups-to-escape-sandbox; default-src 'none'; \
    script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'";

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        let status = match self.kind {
            Kind::Refused => StatusCode::UNPROCESSABLE_ENTITY,
            Kind::Outdated => StatusCode::CONFLICT,
            Kind::Missing => StatusCode::NOT_FOUND,
            Kind::Broken => StatusCode::INTERNAL_SERVER_ERROR,
        };
        (status, Json(self)).into_response()
    }
}

/// Does some work off the server's thread. It goes on to its end even if the page has gone.
pub async fn after(work: impl FnOnce() -> Result<Response> + Send + 'static) -> Response {
    let done = tokio::task::spawn_blocking(work).await.unwrap_or_else(|panic| Err(Failure::broken(panic)));
    done.unwrap_or_else(IntoResponse::into_response)
}

pub fn json(value: impl Serialize) -> Result<Response> {
    Ok(Json(value).into_response())
}

pub fn page(html: impl Into<Vec<u8>>) -> Result<Response> {
    Ok(([(header::CONTENT_SECURITY_POLICY, PAGE_POLICY)], Html(html.into())).into_response())
}

/// The page gives it its name.
pub fn file(bytes: Vec<u8>) -> Result<Response> {
    Ok(([(header::CONTENT_DISPOSITION, "attachment")], bytes).into_response())
}
