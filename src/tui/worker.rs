//! Work off the drawing thread. One job runs at a time, and a newer one cancels it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crossbeam_channel::{Receiver, Sender, TryRecvError, unbounded};
use workbench::text::control::{Cancelled, Control};

/// What a worker tells the drawing thread, besides its results.
pub enum WorkerEvent {
    /// There is something new to fetch.
    Progress,
    Panicked(String),
}

/// Wakes the drawing thread.
pub type Waker = Sender<WorkerEvent>;

type Job = Box<dyn FnOnce() + Send>;

/// A job's link to whoever started it.
pub struct Reporter<T> {
    pub control: Control,
    results: Sender<T>,
    waker: Waker,
}

impl<T> Reporter<T> {
    pub fn send(&self, result: T) {
        // Nobody listens to a job that was replaced.
        if self.results.send(result).is_ok() {
            let _ = self.waker.send(WorkerEvent::Progress);
        }
    }
}

pub struct Worker<T> {
    jobs: Option<Sender<Job>>,
    current: Option<(Control, Receiver<T>)>,
    own_pool: bool,
}

impl<T> Default for Worker<T> {
    fn default() -> Self {
        Self { jobs: None, current: None, own_pool: false }
    }
}

impl<T: Send + 'static> Worker<T> {
    /// Gives the worker threads of its own, so that its long jobs never queue in front of a key's.
    pub fn apart(&mut self) -> &mut Self {
        self.own_pool = true;
        self
    }

    /// Runs `job` in place of the current one, whose further results are dropped.
    pub fn start(
        &mut self,
        waker: &Waker,
        job: impl FnOnce(&Reporter<T>) -> Result<(), Cancelled> + Send + 'static,
    ) {
        self.abandon();
        let (control, (results, received)) = (Control::default(), unbounded());
        let reporter = Reporter { control: control.clone(), results, waker: waker.clone() };
        self.current = Some((control, received));
        let own_pool = self.own_pool;
        let jobs = self.jobs.get_or_insert_with(|| spawn(own_pool));
        let _ = jobs.send(Box::new(move || {
            let waker = reporter.waker.clone();
            let run =
                AssertUnwindSafe(move || reporter.control.check().and_then(|()| job(&reporter)));
            let _ = waker.send(catch_unwind(run).map_or_else(panicked, |_| WorkerEvent::Progress));
        }));
    }

    /// Runs a job that has one result.
    pub fn compute(
        &mut self,
        waker: &Waker,
        job: impl FnOnce(&Control) -> Result<T, Cancelled> + Send + 'static,
    ) {
        self.start(waker, |reporter| job(&reporter.control).map(|result| reporter.send(result)));
    }
}

impl<T> Worker<T> {
    /// The next result that has arrived.
    pub fn fetch(&mut self) -> Option<T> {
        let result = self.current.as_ref()?.1.try_recv();
        if matches!(result, Err(TryRecvError::Disconnected)) {
            self.current = None;
        }
        result.ok()
    }

    /// The last of the results that have arrived.
    pub fn latest(&mut self) -> Option<T> {
        std::iter::from_fn(|| self.fetch()).last()
    }

    pub fn is_busy(&self) -> bool {
        self.current.is_some()
    }

    /// Steps done and steps in all, while a job runs.
    pub fn progress(&self) -> Option<(usize, usize)> {
        self.current.as_ref().map(|(control, _)| control.progress())
    }

    /// Asks the job to end. What it has sent, and still sends, can be fetched.
    pub fn stop(&self) {
        self.current.iter().for_each(|(control, _)| control.cancel());
    }

    pub fn abandon(&mut self) {
        self.stop();
        self.current = None;
    }
}

impl<T> Drop for Worker<T> {
    fn drop(&mut self) {
        self.stop();
    }
}

/// A worker that is started again whenever what its result depends on, the key, has changed.
pub struct Memo<K, T> {
    key: Option<K>,
    pub worker: Worker<T>,
}

impl<K, T> Default for Memo<K, T> {
    fn default() -> Self {
        Self { key: None, worker: Worker::default() }
    }
}

impl<K: PartialEq, T: Send + 'static> Memo<K, T> {
    /// The worker, to be started, if `key` is not the one that it last worked for.
    pub fn renew(&mut self, key: K) -> Option<&mut Worker<T>> {
        let is_new = self.key.as_ref() != Some(&key);
        self.key = Some(key);
        is_new.then_some(&mut self.worker)
    }

    /// Gives up unfinished work until it is asked for again.
    pub fn suspend(&mut self) {
        if self.worker.is_busy() {
            self.worker.abandon();
            self.key = None;
        }
    }
}

fn spawn(own_pool: bool) -> Sender<Job> {
    /// As much as the main thread has, on which commands run the same code.
    const STACK_BYTES: usize = 8 << 20;
    let (jobs, waiting) = unbounded::<Job>();
    let work = move || {
        let pool =
            own_pool.then(|| rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build());
        for job in waiting {
            match &pool {
                Some(Ok(pool)) => pool.install(job),
                _ => job(),
            }
        }
    };
    // Without a thread each job is dropped unrun, which its owner sees as a job with no result.
    let _ = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work);
    jobs
}

fn panicked(payload: Box<dyn std::any::Any + Send>) -> WorkerEvent {
    let owned = payload.downcast_ref::<String>().map(String::as_str);
    WorkerEvent::Panicked(
        owned.or(payload.downcast_ref::<&str>().copied()).unwrap_or_default().to_owned(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_newer_job_cancels_the_running_one_and_hides_its_results() {
        let ((waker, rung), (started, has_started)) = (unbounded(), unbounded());
        let mut worker = Worker::default();
        worker.compute(&waker, move |control| {
            started.send(()).unwrap();
            while !control.is_cancelled() {
                std::thread::yield_now();
            }
            Ok("older")
        });
        has_started.recv().unwrap();
        worker.compute(&waker, |_| Ok("newer"));
        assert_eq!(rung.iter().find_map(|_| worker.fetch()), Some("newer"));
    }

    #[test]
    fn a_panic_is_reported_and_the_worker_goes_on() {
        let (waker, rung) = unbounded();
        let mut worker = Worker::default();
        worker.compute(&waker, |_| panic!("a fault"));
        assert!(matches!(rung.recv(), Ok(WorkerEvent::Panicked(message)) if message == "a fault"));
        worker.compute(&waker, |_| Ok(1));
        assert_eq!(rung.iter().find_map(|_| worker.fetch()), Some(1));
    }
}
