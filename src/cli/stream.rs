//! Runs a filter in constant memory and on all cores, with its output in the order of its input.

use anyhow::bail;
use rayon::prelude::*;

use super::output::{counted, note, write_data};
use crate::corpus::{Reader, Record};
use crate::text::{Encoding, Malformed};

/// The most records that are worked on at once; as many more may be waiting.
const BATCH: usize = 256;

/// What a filter does with a record that it cannot read or process.
#[derive(Clone, Copy, Debug)]
pub enum OnFault {
    Stop,
    /// Names it, writes this in its place so that the records still line up, and fails at the end.
    Write(&'static str),
}

/// The records of `reader`. At their end, says what was detected unless it was plain UTF-8.
pub fn remarking(mut reader: Reader) -> impl Iterator<Item = anyhow::Result<Record>> + Send {
    std::iter::from_fn(move || {
        let next = reader.next();
        for report in reader.reports().iter().filter(|_| next.is_none()) {
            if report.encoding != Encoding::UTF_8 {
                note(report);
            }
            report.warnings().iter().for_each(note);
        }
        next
    })
}

/// Writes `answer` of each record to standard output. A record is answered as soon as no other
/// is waiting, so a program at the other end of a pipe can ask one thing at a time.
pub fn filter<R: Send + 'static>(
    records: impl Iterator<Item = anyhow::Result<R>> + Send + 'static,
    on_fault: OnFault,
    answer: impl Fn(R) -> Result<String, Malformed> + Sync,
) -> anyhow::Result<()> {
    let (sender, waiting) = crossbeam_channel::bounded(BATCH);
    // Not joined on failure: it may be waiting for input that never comes.
    let reader = std::thread::spawn(move || {
        for record in records {
            let is_fatal = record.as_ref().is_err_and(|error| !error.is::<Malformed>());
            if sender.send(record).is_err() || is_fatal {
                break;
            }
        }
    });
    let mut faults = 0;
    while let Ok(first) = waiting.recv() {
        let batch: Vec<_> = std::iter::once(first).chain(waiting.try_iter()).take(BATCH).collect();
        let answers = batch.into_par_iter().map(|record| Ok(answer(record?)?)).collect();
        faults += write_batch(answers, on_fault)?;
    }
    if reader.join().is_err() {
        bail!("reading stopped before the end of the input");
    }
    if faults > 0 {
        bail!("{} left unanswered", counted(faults, "sentence"));
    }
    Ok(())
}

/// Gives the number of faults that were passed over.
fn write_batch(answers: Vec<anyhow::Result<String>>, on_fault: OnFault) -> anyhow::Result<usize> {
    let (mut text, mut faults) = (String::new(), 0);
    for answer in answers {
        match (answer, on_fault) {
            (Ok(answer), _) => text += &answer,
            (Err(error), OnFault::Write(blank)) if error.is::<Malformed>() => {
                note(format!("error: {error}"));
                text += blank;
                faults += 1;
            }
            (Err(error), _) => {
                write_data(&text)?;
                return Err(error);
            }
        }
    }
    write_data(&text)?;
    Ok(faults)
}
