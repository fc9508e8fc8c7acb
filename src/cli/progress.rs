//! Shows how far long work has come, and lets Ctrl-C stop it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crossbeam_channel::RecvTimeoutError;
use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::SIGINT;
use signal_hook::flag;
use workbench::text::control::Control;

const POLL: Duration = Duration::from_millis(100);

/// Runs `work`, with a bar on standard error if that is a terminal.
pub fn with_progress<T>(label: &str, work: impl FnOnce(&Control) -> T) -> T {
    watch(label, &AtomicBool::new(false), |control, _| work(control))
}

/// Like [`with_progress`], but the first Ctrl-C cancels the work and only a second ends the
/// process. Whatever `work` prints, it prints inside [`ProgressBar::suspend`].
pub fn interruptibly<T>(
    label: &str,
    work: impl FnOnce(&Control, &ProgressBar) -> T,
) -> std::io::Result<T> {
    let interrupted = Arc::new(AtomicBool::new(false));
    flag::register_conditional_default(SIGINT, Arc::clone(&interrupted))?;
    flag::register(SIGINT, Arc::clone(&interrupted))?;
    Ok(watch(label, &interrupted, work))
}

fn watch<T>(
    label: &str,
    interrupted: &AtomicBool,
    work: impl FnOnce(&Control, &ProgressBar) -> T,
) -> T {
    let control = Control::default();
    let style = ProgressStyle::with_template("{msg} {bar:30} {percent}% {elapsed}");
    let bar =
        ProgressBar::new(1).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let (working, finished) = crossbeam_channel::bounded::<()>(0);
    let result = std::thread::scope(|scope| {
        scope.spawn(|| {
            while finished.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                if interrupted.load(Ordering::Relaxed) {
                    control.cancel();
                }
                let (done, total) = control.progress();
                bar.set_message(label.to_owned());
                bar.set_length(total.max(1) as u64);
                bar.set_position(done as u64);
            }
        });
        let _until_done = working;
        work(&control, &bar)
    });
    bar.finish_and_clear();
    result
}
