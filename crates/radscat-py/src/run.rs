//! Runs the solver without the GIL.
//!
//! Python code, signal handlers included, only ever runs on the thread that made the call. Large
//! work goes to the crew, a pool that serves one call at a time while the caller answers its
//! requests. Small work, and work that finds the crew busy, stays on the calling thread.

use std::cell::{Cell, OnceCell};
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use radscat_modes::{Monitor, Progress};
use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

const SIGNAL_PERIOD: Duration = Duration::from_millis(50);

type Request = Box<dyn FnOnce(Python<'_>) + Send>;

/// The call that the crew is serving, if any.
type Desk = Mutex<Option<Call>>;

struct Call {
    requests: Sender<Request>,
    is_cancelled: Arc<AtomicBool>,
}

struct Crew {
    /// A forked child inherits the pool without its threads.
    process: u32,
    pool: ThreadPool,
    desk: Arc<Desk>,
}

/// Locked only with the GIL held, and so never across a fork.
static CREW: Mutex<Option<Crew>> = Mutex::new(None);

thread_local! {
    /// Set on the crew's threads.
    static DESK: OnceCell<Arc<Desk>> = const { OnceCell::new() };
    /// The rest are for work on a calling thread.
    static NEXT_CHECK: Cell<Option<Instant>> = const { Cell::new(None) };
    static INTERRUPT: Cell<Option<PyErr>> = const { Cell::new(None) };
}

/// The result of `work`, or the exception of a signal handler.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    is_large: bool,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    let mut slot = lock(&CREW);
    let Some((crew, requests, is_cancelled)) = is_large.then(|| hire(&mut slot)).flatten() else {
        drop(slot);
        return run_here(py, work);
    };
    let (desk, (finish, finished)) = (crew.desk.clone(), mpsc::channel());
    crew.pool.spawn(move || {
        _ = finish.send(catch_unwind(AssertUnwindSafe(work)));
        // This frees the crew, and ends the caller's wait.
        lock(&desk).take();
    });
    drop(slot);
    if let Err(interrupt) = py.detach(move || serve(requests)) {
        // The work owns its data, so it can wind down after we return.
        is_cancelled.store(true, Ordering::Relaxed);
        return Err(interrupt);
    }
    received(&finished)
}

/// Runs `call` on the thread that called the solver.
pub(crate) fn on_caller<T: Send + 'static>(
    call: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let line = |desk: &Arc<Desk>| lock(desk).as_ref().map(|call| call.requests.clone());
    let Some(caller) = DESK.with(|desk| desk.get().map(line)) else {
        return Python::attach(call);
    };
    let (reply, answer) = mpsc::channel();
    let request: Request = Box::new(move |py| _ = reply.send(call(py)));
    caller
        .and_then(|caller| caller.send(request).ok())
        .and_then(|()| answer.recv().ok())
        .unwrap_or_else(|| Err(PyRuntimeError::new_err("the call was interrupted")))
}

/// Stops whichever call it finds itself in, once that is interrupted.
pub(crate) fn monitor() -> Arc<dyn Monitor> {
    Arc::new(|_: Progress| {
        let cancelled = |desk: &Arc<Desk>| {
            lock(desk).as_ref().is_some_and(|call| call.is_cancelled.load(Ordering::Relaxed))
        };
        match DESK.with(|desk| desk.get().map(cancelled)).unwrap_or_else(is_interrupted_here) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    })
}

/// The crew, its requests and the flag that cancels it, unless it is busy, is one thread or
/// cannot be started.
fn hire(slot: &mut Option<Crew>) -> Option<(&Crew, Receiver<Request>, Arc<AtomicBool>)> {
    if slot.as_ref().is_none_or(|crew| crew.process != std::process::id()) {
        // Dropping an inherited pool would take locks that its lost threads may hold.
        std::mem::forget(std::mem::replace(slot, Crew::start()));
    }
    // One other thread would gain nothing, and waking it takes a tenth of a millisecond.
    let crew = slot.as_ref().filter(|crew| crew.pool.current_num_threads() > 1)?;
    let mut call = lock(&crew.desk);
    if call.is_some() {
        return None;
    }
    let ((line, requests), is_cancelled) = (mpsc::channel(), Arc::new(AtomicBool::new(false)));
    *call = Some(Call { requests: line, is_cancelled: is_cancelled.clone() });
    Some((crew, requests, is_cancelled))
}

impl Crew {
    fn start() -> Option<Self> {
        let desk = Arc::new(Desk::default());
        let shared = desk.clone();
        let builder = ThreadPoolBuilder::new()
            .thread_name(|index| format!("radscat-{index}"))
            .start_handler(move |_| DESK.with(|desk| _ = desk.set(shared.clone())));
        Some(Self { process: std::process::id(), pool: builder.build().ok()?, desk })
    }
}

/// Answers requests and watches for signals until the crew hangs up.
fn serve(requests: Receiver<Request>) -> PyResult<()> {
    loop {
        let request = match requests.recv_timeout(SIGNAL_PERIOD) {
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
            request => request.ok(),
        };
        let answer = |py: Python<'_>| py.check_signals().map(|()| request.map(|call| call(py)));
        // A daemon thread may still be here when the interpreter shuts down.
        Python::try_attach(answer).transpose()?;
    }
}

fn run_here<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    // A pool for one call takes 3 µs, half as long as the smallest solve. So the first thread to
    // come, most often the main one, keeps its pool for good.
    static FIRST: OnceLock<Option<ThreadPool>> = OnceLock::new();
    FIRST.get_or_init(|| ThreadPoolBuilder::new().num_threads(1).use_current_thread().build().ok());
    NEXT_CHECK.set(Some(Instant::now() + SIGNAL_PERIOD));
    let result = py.detach(|| in_pool_of_one(work));
    INTERRUPT.take().map_or(result, Err)
}

/// Runs `work` with this thread as the one member of a pool, so that it never reaches rayon's
/// global pool. Rayon's `use_current_thread` would do so too, but never frees its pool.
fn in_pool_of_one<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> PyResult<T> {
    if rayon::current_thread_index().is_some() {
        // This is the first thread, or a callback that solves a problem of its own.
        return Ok(work());
    }
    let mut member = None;
    let builder = ThreadPoolBuilder::new().num_threads(1).spawn_handler(|thread| {
        member = Some(thread);
        Ok(())
    });
    let pool = builder.build().map_err(runtime_error)?;
    let (finish, finished) = mpsc::sync_channel(1);
    pool.spawn(move || _ = finish.send(catch_unwind(AssertUnwindSafe(work))));
    // A member of a dropped pool does the work that is left, and then returns.
    drop(pool);
    member.into_iter().for_each(ThreadBuilder::run);
    received(&finished)
}

/// The result of work that has ended. Its panic goes on from here.
fn received<T>(finished: &Receiver<std::thread::Result<T>>) -> PyResult<T> {
    let outcome = finished.recv().map_err(runtime_error)?;
    Ok(outcome.unwrap_or_else(|panic| resume_unwind(panic)))
}

fn runtime_error(error: impl ToString) -> PyErr {
    PyRuntimeError::new_err(error.to_string())
}

fn is_interrupted_here() -> bool {
    let mut interrupt = INTERRUPT.take();
    if interrupt.is_none() && NEXT_CHECK.get().is_some_and(|due| due <= Instant::now()) {
        interrupt = Python::try_attach(|py| py.check_signals().err()).flatten();
        NEXT_CHECK.set(Some(Instant::now() + SIGNAL_PERIOD));
    }
    let is_interrupted = interrupt.is_some();
    INTERRUPT.set(interrupt);
    is_interrupted
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
