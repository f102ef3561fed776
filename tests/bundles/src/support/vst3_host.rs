//! Just enough of a VST3 host to open an editor on X11 and hear from it.
#![expect(unsafe_code, reason = "Every VST3 call goes through a raw pointer")]

use std::cell::Cell;
use std::env::consts::ARCH;
use std::ffi::c_void;
use std::mem::{ManuallyDrop, zeroed};
use std::ptr::null_mut;
use std::sync::{Mutex, OnceLock};
use std::thread::{self, ThreadId};

use anyhow::{Context, Result, bail, ensure};
use libloading::os::unix::Library;
use vst3::Steinberg::Linux::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};
use westfold_host::Edit;

use super::display::Frame;
use super::{FOLDER, Kind};

/// An inactive instance and its view. The thread that loads it is the UI thread.
pub struct Vst3 {
    view: ComPtr<IPlugView>,
    controller: ComPtr<IEditController>,
    host: ComWrapper<Host>,
    is_attached: Cell<bool>,
}

fn check(result: tresult, call: &str) -> Result<()> {
    ensure!(result == kResultOk, "{call} returned {result}");
    Ok(())
}

// SAFETY: The library is our own and is never unloaded. Every pointer passed to it is to a local
// that outlives the call, or to an object whose references are counted.
impl Vst3 {
    pub fn load(kind: Kind) -> Result<Self> {
        let name = &kind.bundle().name;
        let path = FOLDER.join(format!("{name}.vst3/Contents/{ARCH}-linux/{name}.so"));
        let host = ComWrapper::new(Host {
            ui_thread: thread::current().id(),
            stray_call: OnceLock::new(),
            edits: Mutex::default(),
            watched: Mutex::default(),
        });
        unsafe {
            let handle = Library::new(path)?.into_raw();
            let library = ManuallyDrop::new(Library::from_raw(handle));
            let enter = library.get::<extern "C" fn(*mut c_void) -> bool>(b"ModuleEntry")?;
            ensure!(enter(handle), "the module refused to start");
            let factory =
                library.get::<extern "C" fn() -> *mut IPluginFactory>(b"GetPluginFactory")?;
            let factory = ComPtr::from_raw(factory()).context("no factory")?;

            let (mut class, mut object) = (zeroed(), null_mut());
            check(factory.getClassInfo(0, &mut class), "getClassInfo")?;
            let made =
                factory.createInstance(class.cid.as_ptr(), IComponent_iid.as_ptr(), &mut object);
            check(made, "createInstance")?;
            let component =
                ComPtr::<IComponent>::from_raw(object.cast()).context("no component")?;
            let handler = host.as_com_ref::<IComponentHandler>().context("no handler")?.as_ptr();
            check(component.initialize(handler.cast()), "initialize")?;
            let controller = component.cast::<IEditController>().context("no controller")?;
            check(controller.setComponentHandler(handler), "setComponentHandler")?;
            let view =
                ComPtr::from_raw(controller.createView(ViewType::kEditor)).context("no view")?;
            Ok(Self { view, controller, host, is_attached: Cell::new(false) })
        }
    }

    /// In pixels.
    pub fn size(&self) -> Result<[u32; 2]> {
        let mut rect = ViewRect { left: 0, top: 0, right: 0, bottom: 0 };
        check(unsafe { self.view.getSize(&mut rect) }, "getSize")?;
        Ok([rect.right - rect.left, rect.bottom - rect.top].map(|side| side as u32))
    }

    pub fn value(&self, id: u32) -> f64 {
        unsafe { self.controller.getParamNormalized(id) }
    }

    /// Returns once the editor is drawn.
    pub fn attach(&self, frame: &Frame) -> Result<()> {
        let host = self.host.as_com_ref::<IPlugFrame>().context("no frame")?;
        check(unsafe { self.view.setFrame(host.as_ptr()) }, "setFrame")?;
        let parent = frame.id as usize as *mut c_void;
        check(unsafe { self.view.attached(parent, kPlatformTypeX11EmbedWindowID) }, "attached")?;
        self.is_attached.set(true);
        frame.wait_until_drawn()
    }

    /// The run loop goes with the frame, so nothing left in it is served.
    pub fn remove(&self) -> Result<()> {
        self.is_attached.set(false);
        check(unsafe { self.view.removed() }, "removed")?;
        check(unsafe { self.view.setFrame(null_mut()) }, "setFrame")
    }

    /// Turns the run loop once, and returns every edit so far. Fails if any call has come from
    /// another thread.
    pub fn serve(&self) -> Result<Vec<Edit>> {
        let watched = self.host.watched.lock().unwrap().clone();
        for (handler, fd) in watched {
            if unsafe {
                libc::poll(&mut libc::pollfd { fd, events: libc::POLLIN, revents: 0 }, 1, 0)
            } > 0
            {
                unsafe { handler.onFDIsSet(fd) };
            }
        }
        if let Some(call) = self.host.stray_call.get() {
            bail!("{call} was called off the UI thread");
        }
        Ok(self.host.edits.lock().unwrap().clone())
    }
}

impl Drop for Vst3 {
    fn drop(&mut self) {
        if self.is_attached.get() {
            _ = self.remove();
        }
        // SAFETY: The plugin is still loaded.
        unsafe { self.controller.terminate() };
    }
}

struct Host {
    ui_thread: ThreadId,
    /// The first call that came from another thread.
    stray_call: OnceLock<&'static str>,
    edits: Mutex<Vec<Edit>>,
    watched: Mutex<Vec<(ComPtr<IEventHandler>, FileDescriptor)>>,
}

impl Host {
    fn hear(&self, call: &'static str, edit: Option<Edit>) -> tresult {
        if thread::current().id() != self.ui_thread {
            _ = self.stray_call.set(call);
        }
        self.edits.lock().unwrap().extend(edit);
        kResultOk
    }
}

impl Class for Host {
    type Interfaces = (IComponentHandler, IPlugFrame, IRunLoop);
}

impl IComponentHandlerTrait for Host {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.hear("beginEdit", Some(Edit::Begin(id)))
    }

    unsafe fn performEdit(&self, id: ParamID, value: ParamValue) -> tresult {
        self.hear("performEdit", Some(Edit::Value(id, value)))
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.hear("endEdit", Some(Edit::End(id)))
    }

    unsafe fn restartComponent(&self, _: int32) -> tresult {
        self.hear("restartComponent", None)
    }
}

impl IPlugFrameTrait for Host {
    unsafe fn resizeView(&self, _: *mut IPlugView, _: *mut ViewRect) -> tresult {
        self.hear("resizeView", None);
        kResultFalse
    }
}

impl IRunLoopTrait for Host {
    unsafe fn registerEventHandler(
        &self,
        handler: *mut IEventHandler,
        fd: FileDescriptor,
    ) -> tresult {
        // SAFETY: The plugin passes a live handler or null.
        let handler = unsafe { ComRef::from_raw(handler) };
        self.watched.lock().unwrap().extend(handler.map(|handler| (handler.to_com_ptr(), fd)));
        self.hear("registerEventHandler", None)
    }

    unsafe fn unregisterEventHandler(&self, handler: *mut IEventHandler) -> tresult {
        self.watched.lock().unwrap().retain(|(watcher, _)| watcher.as_ptr() != handler);
        self.hear("unregisterEventHandler", None)
    }

    unsafe fn registerTimer(&self, _: *mut ITimerHandler, _: TimerInterval) -> tresult {
        kNotImplemented
    }

    unsafe fn unregisterTimer(&self, _: *mut ITimerHandler) -> tresult {
        kNotImplemented
    }
}
