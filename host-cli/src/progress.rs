//! A progress bar on standard error, for a terminal and a long run only.

use std::io::IsTerminal;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

const FIRST_DRAW_MILLIS: u64 = 400;
const REDRAW_MILLIS: u64 = 100;
const STEPS: u64 = 1000;

pub struct Progress {
    bar: Option<ProgressBar>,
    began: Instant,
    next_draw: AtomicU64,
}

impl Progress {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {elapsed} {wide_msg}").ok();
        let bar = |style| ProgressBar::new(STEPS).with_style(style).with_finish(ProgressFinish::AndClear);
        Self {
            bar: style.filter(|_| std::io::stderr().is_terminal()).map(bar),
            began: Instant::now(),
            next_draw: FIRST_DRAW_MILLIS.into(),
        }
    }

    /// Cheap enough to call at every step.
    pub fn update(&self, share: f64, message: impl FnOnce() -> String) {
        let Some(bar) = &self.bar else { return };
        let now = self.began.elapsed().as_millis() as u64;
        if now >= self.next_draw.load(Ordering::Relaxed) {
            self.next_draw.store(now + REDRAW_MILLIS, Ordering::Relaxed);
            bar.set_position((share * STEPS as f64) as u64);
            bar.set_message(message());
        }
    }
}
