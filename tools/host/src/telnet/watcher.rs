//! A thread that sleeps until a socket is ready, and then wakes the driver.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use mio::event::Source;
use mio::{Events, Interest, Poll, Registry, Token, Waker};

const SOCKET: Token = Token(0);
const END: Token = Token(1);

pub(super) type Wake = Arc<dyn Fn() + Send + Sync>;

pub(super) struct Watcher {
    registry: Registry,
    has_news: Arc<AtomicBool>,
    ender: Arc<Waker>,
}

impl Watcher {
    pub(super) fn start(wake: Wake) -> io::Result<Self> {
        let mut poll = Poll::new()?;
        let watcher = Self {
            registry: poll.registry().try_clone()?,
            has_news: Arc::default(),
            ender: Arc::new(Waker::new(poll.registry(), END)?),
        };
        // A waker that is dropped takes its event with it.
        let (has_news, ender) = (watcher.has_news.clone(), watcher.ender.clone());
        thread::Builder::new().spawn(move || {
            let (mut events, _ender) = (Events::with_capacity(64), ender);
            loop {
                match poll.poll(&mut events, None) {
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                    Ok(()) if events.iter().all(|event| event.token() != END) => {}
                    _ => return,
                }
                if !has_news.swap(true, Ordering::SeqCst) {
                    wake();
                }
            }
        })?;
        Ok(watcher)
    }

    pub(super) fn watch(&self, socket: &mut impl Source, interest: Interest) -> io::Result<()> {
        self.registry.register(socket, SOCKET, interest)
    }

    pub(super) fn has_news(&self) -> bool {
        self.has_news.load(Ordering::SeqCst)
    }

    pub(super) fn take_news(&self) -> bool {
        self.has_news.swap(false, Ordering::SeqCst)
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        _ = self.ender.wake();
    }
}
