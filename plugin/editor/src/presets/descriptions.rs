//! Reads the presets' descriptions on a thread, since that means opening every file.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::thread::{self, JoinHandle};

use westfold_common::preset::Entry;

type ByKey = HashMap<String, String>;

#[derive(Default)]
pub struct Descriptions {
    known: ByKey,
    reader: Option<Reader>,
}

struct Reader {
    thread: Option<JoinHandle<()>>,
    result: Receiver<ByKey>,
    is_cancelled: Arc<AtomicBool>,
}

impl Descriptions {
    pub fn of(&self, entry: &Entry) -> &str {
        self.known.get(entry.key()).map_or("", String::as_str)
    }

    /// The factory's are known at once. The others stay as they were until all have been read.
    pub fn read(&mut self, context: &egui::Context, entries: &[Entry]) {
        let described = |entry: &Entry| (entry.key().to_owned(), entry.description());
        let (own, factory): (Vec<_>, Vec<_>) =
            entries.iter().cloned().partition(|entry| entry.path().is_some());
        self.known.extend(factory.iter().map(described));

        let (sender, result) = mpsc::channel();
        let is_cancelled = Arc::new(AtomicBool::new(false));
        let (context, should_stop) = (context.clone(), is_cancelled.clone());
        let thread = thread::Builder::new().spawn(move || {
            let wanted = own.iter().take_while(|_| !should_stop.load(Ordering::Relaxed));
            _ = sender.send(wanted.map(described).collect());
            context.request_repaint();
        });
        self.reader = Some(Reader { thread: thread.ok(), result, is_cancelled });
    }

    /// Returns whether new descriptions have come.
    pub fn poll(&mut self) -> bool {
        let read = self.reader.as_ref().and_then(|reader| reader.result.try_recv().ok());
        read.map(|read| self.known.extend(read)).is_some()
    }
}

impl Drop for Reader {
    /// The host may unload the plugin next, so no thread may be left running its code.
    fn drop(&mut self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
        _ = self.thread.take().map(JoinHandle::join);
    }
}
