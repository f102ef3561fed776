//! What a host automates and saves: the parameters, the tuning, and what the editor remembers.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{ParamPtr, Params, PluginState};
use westfold_dsp::Settings;

use crate::Product;
use crate::history::History;
use crate::parameter::{Handle, Kind, Parameter};
use crate::pending::Pending;
use crate::preferences::read_size;
use crate::tuning::Tuner;

/// A loaded session keeps only this much of its preset's key.
pub(crate) const PRESET_KEY_CHARS: usize = 200;

/// The field for positions that nice-plug did not hold at the save, as `id=position` and spaces.
const AHEAD: &str = "ahead";

/// The id of the MTS-ESP switch, the one parameter whose default is not the released behaviour.
const MTS_ESP: &str = "mts_esp";

pub struct Session {
    pub product: Product,
    /// In the order of [`Product::parameters`].
    pub handles: Vec<Box<dyn Handle>>,
    /// The positions that `handles` do not hold yet.
    pub pending: Pending,
    /// The audio thread never touches this.
    view: Mutex<View>,
    is_linked: AtomicBool,
    has_sidechain: AtomicBool,
    is_following_master: AtomicBool,
    tuner: Mutex<Tuner>,
    history: Mutex<History>,
}

/// What the editor remembers.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct View {
    /// In points, once the window has been opened.
    pub size: Option<[u16; 2]>,
    /// The [key](crate::preset::Entry::key) of the preset in use. Empty for Init.
    pub preset: String,
    #[deprecated(note = "it is neither filled nor read: see `Session::pending`")]
    pub unconfirmed: BTreeMap<usize, (f32, f32)>,
}

impl Session {
    pub fn new(product: Product) -> Arc<Self> {
        let handles: Vec<_> =
            product.parameters().iter().map(|parameter| parameter.handle(product)).collect();
        Arc::new(Self {
            product,
            pending: Pending::new(handles.len()),
            handles,
            view: Mutex::default(),
            is_linked: AtomicBool::new(false),
            has_sidechain: AtomicBool::new(false),
            is_following_master: AtomicBool::new(false),
            tuner: Mutex::default(),
            history: Mutex::default(),
        })
    }

    /// What a knob shows: the position without the host's modulation.
    pub fn position(&self, index: usize) -> f32 {
        self.pending.dropped(index).unwrap_or_else(|| self.handles[index].position())
    }

    /// Sets a parameter without telling the host.
    pub fn force(&self, index: usize, position: f32) {
        #[allow(unsafe_code)]
        // SAFETY: the pointer is to a handle, which is borrowed and holds only atomics.
        unsafe {
            self.handles[index].pointer()._internal_set_normalized_value(position);
        }
    }

    /// nice-plug drops a new position that leaves the modulated one as it was, which happens while
    /// modulation holds a knob at an end. This keeps it until [`SettingsReader`] has got it in.
    pub fn insist(&self, index: usize, position: f32) {
        let is_dropped = self.handles[index].position() != position;
        self.pending.set_dropped(index, is_dropped.then_some(position));
    }

    pub fn view(&self) -> MutexGuard<'_, View> {
        self.view.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Not for the audio thread, which has a [`TuningReader`](crate::tuning::TuningReader).
    pub fn tuner(&self) -> MutexGuard<'_, Tuner> {
        self.tuner.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Not for the audio thread. It starts afresh when the host loads a state.
    pub fn history(&self) -> MutexGuard<'_, History> {
        self.history.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether the effect's editor moves Output against Input.
    pub fn is_linked(&self) -> bool {
        self.is_linked.load(Relaxed)
    }

    pub fn set_linked(&self, is_linked: bool) {
        self.is_linked.store(is_linked, Relaxed);
    }

    /// Whether the plugin has a sidechain input, connected or not. Only the effect's CLAP does.
    /// It belongs to the plugin's format, so it is neither saved nor loaded.
    pub fn has_sidechain(&self) -> bool {
        self.has_sidechain.load(Relaxed)
    }

    pub fn set_has_sidechain(&self, has_sidechain: bool) {
        self.has_sidechain.store(has_sidechain, Relaxed);
    }

    /// Whether an MTS-ESP master's tuning is playing in place of the [tuner's](Self::tuner), as of
    /// the last block. It is neither saved nor loaded.
    pub fn is_following_master(&self) -> bool {
        self.is_following_master.load(Relaxed)
    }

    pub fn set_following_master(&self, is_following: bool) {
        self.is_following_master.store(is_following, Relaxed);
    }

    /// Makes loaded state safe: nice-plug applies it unchecked. Whatever is missing or unusable
    /// takes its default, so a session never inherits from the sound before it.
    ///
    /// The exception is MTS-ESP. It is off in a session that was saved without it, so that a master
    /// does not retune a finished song.
    pub fn sanitise(product: Product, state: &mut PluginState) {
        // A state with none of our parameters is not an older session, and opens as a new instance.
        let is_saved = |parameter: &Parameter| state.params.contains_key(&parameter.id);
        if product.parameters().iter().any(is_saved) {
            state.params.entry(MTS_ESP.to_owned()).or_insert(ParamValue::Bool(false));
        }
        let ahead = state.fields.remove(AHEAD).unwrap_or_default();
        let ahead: BTreeMap<&str, f32> = (ahead.split(' '))
            .filter_map(|pair| pair.split_once('='))
            .filter_map(|(id, text)| Some((id, text.parse().ok()?)))
            .filter(|(_, position)| (0.0..=1.0).contains(position))
            .collect();
        let sane = |parameter: &Parameter| {
            let (saved, default) = match ahead.get(&*parameter.id) {
                Some(&position) => (None, position.into()),
                None => (state.params.get(&parameter.id), parameter.position(&product.defaults())),
            };
            let value = match (&parameter.kind, saved) {
                (Kind::Number { range, .. }, saved) if range.is_stepped() => {
                    ParamValue::I32(match saved {
                        Some(&ParamValue::I32(number)) => range.clamp(number.into()),
                        _ => parameter.value_at(default),
                    } as i32)
                }
                (Kind::Number { .. }, Some(&ParamValue::F32(position))) if !position.is_nan() => {
                    ParamValue::F32(position.clamp(0.0, 1.0))
                }
                (Kind::Number { .. }, _) => ParamValue::F32(default as f32),
                (Kind::Switch, Some(&ParamValue::Bool(on))) => ParamValue::Bool(on),
                (Kind::Switch, _) => ParamValue::Bool(default >= 0.5),
                (Kind::Menu(menu), Some(ParamValue::String(id)))
                    if menu.ids.contains(&id.as_str()) =>
                {
                    ParamValue::String(id.clone())
                }
                (Kind::Menu(menu), _) => {
                    ParamValue::String(menu.ids[parameter.value_at(default) as usize].to_owned())
                }
            };
            (parameter.id.clone(), value)
        };
        state.params = product.parameters().iter().map(sane).collect();
    }
}

// SAFETY: each pointer is to a box that lives, unmoved, as long as the session.
#[allow(unsafe_code)]
unsafe impl Params for Session {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let pairs = self.product.parameters().iter().zip(&self.handles);
        pairs
            .map(|(parameter, handle)| {
                (parameter.id.clone(), handle.pointer(), parameter.host_group())
            })
            .collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        let mut fields = self.tuner().fields();
        let view = self.view();
        if let Some([width, height]) = view.size {
            fields.insert("size".to_owned(), format!("{width}x{height}"));
        }
        if self.is_linked() {
            fields.insert("link".to_owned(), "on".to_owned());
        }
        let mut ahead = Vec::new();
        for (index, position) in self.pending.positions_to_save() {
            let id = &self.product.parameters()[index].id;
            ahead.push(format!("{id}={position}"));
        }
        if !ahead.is_empty() {
            fields.insert(AHEAD.to_owned(), ahead.join(" "));
        }
        fields.insert("preset".to_owned(), view.preset.clone());
        fields
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        let size = fields.get("size").and_then(|size| read_size(size));
        let preset = fields.get("preset").map(|name| name.chars().take(PRESET_KEY_CHARS).collect());
        *self.view() = View { size, preset: preset.unwrap_or_default(), ..View::default() };
        self.pending.overrule_all();
        self.set_linked(fields.get("link").is_some_and(|link| link == "on"));
        self.tuner().restore(fields);
        *self.history() = History::default();
    }
}

/// Keeps the audio thread's [`Settings`] in step with a session's parameters.
pub struct SettingsReader {
    session: Arc<Session>,
    /// The bits of each position when it was last read.
    seen: Vec<u32>,
    /// For each parameter, whether the host's modulation is left out.
    unmodulated: Vec<bool>,
    settings: Settings,
}

impl SettingsReader {
    pub fn new(session: Arc<Session>) -> Self {
        let (seen, settings) = (vec![u32::MAX; session.handles.len()], session.product.defaults());
        Self { unmodulated: vec![false; seen.len()], session, seen, settings }
    }

    /// Leaves the host's modulation out of the parameters at `indices`.
    #[must_use]
    pub fn without_modulation_of(mut self, indices: &[usize]) -> Self {
        indices.iter().for_each(|&index| self.unmodulated[index] = true);
        self
    }

    /// The settings, if any has changed since they were last read.
    pub fn changed(&mut self) -> Option<&Settings> {
        let (session, mut changed) = (&self.session, false);
        for (index, (parameter, seen)) in
            session.product.parameters().iter().zip(&mut self.seen).enumerate()
        {
            if let Some(position) = session.pending.dropped(index) {
                session.force(index, position);
                session.insist(index, position);
            }
            let position = match self.unmodulated[index] {
                true => session.position(index),
                false => session.handles[index].modulated_position(),
            };
            if std::mem::replace(seen, position.to_bits()) != position.to_bits() {
                parameter.set_position(&mut self.settings, f64::from(position));
                changed = true;
            }
        }
        changed.then_some(&self.settings)
    }

    pub fn current(&mut self) -> &Settings {
        self.changed();
        &self.settings
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pending::PendingEdit;

    fn edit_to(position: f32) -> PendingEdit {
        PendingEdit {
            position,
            position_before: 0.0,
            made_at_seconds: 0.0,
            is_sent: true,
            is_settled: false,
        }
    }

    #[test]
    fn a_loaded_state_overrules_all_that_is_pending() {
        let session = Session::new(Product::Effect);
        session.pending.insert(0, edit_to(0.75));
        session.insist(2, 0.25);
        session.deserialize_fields(&BTreeMap::new());
        assert_eq!(session.pending.edited_position(0), None);
        assert!(!session.serialize_fields().contains_key(AHEAD));
    }

    #[test]
    fn whole_numbers_are_clamped_or_take_their_default() {
        for (saved, wanted) in [
            (ParamValue::I32(5), 5),
            (ParamValue::I32(i32::MAX), 7),
            (ParamValue::I32(-3), 1),
            (ParamValue::F32(0.5), 1),
        ] {
            let params = BTreeMap::from([("unison".to_owned(), saved)]);
            let mut state = PluginState { version: String::new(), params, fields: BTreeMap::new() };
            Session::sanitise(Product::Instrument, &mut state);
            assert!(matches!(state.params["unison"], ParamValue::I32(got) if got == wanted));
            assert!(matches!(state.params["mod_wheel_cc"], ParamValue::I32(1)));
        }
    }

    #[test]
    fn mts_esp_is_off_only_if_saved_so_or_missing_from_a_real_session() {
        let older = || ("fold_gain", ParamValue::F32(0.5));
        for (saved, is_on) in [
            (vec![older()], false),
            (vec![older(), (MTS_ESP, ParamValue::Bool(false))], false),
            (vec![older(), (MTS_ESP, ParamValue::Bool(true))], true),
            (vec![older(), (MTS_ESP, ParamValue::I32(7))], true),
            (vec![("unknown", ParamValue::F32(0.5))], true),
            (vec![], true),
        ] {
            let shown = format!("{saved:?}");
            let params = saved.into_iter().map(|(id, value)| (id.to_owned(), value)).collect();
            let mut state = PluginState { version: String::new(), params, fields: BTreeMap::new() };
            Session::sanitise(Product::Instrument, &mut state);
            assert!(
                matches!(state.params[MTS_ESP], ParamValue::Bool(on) if on == is_on),
                "{shown}"
            );
        }
    }

    #[test]
    fn a_session_holds_the_edits_that_the_host_has_not_applied() {
        let session = Session::new(Product::Instrument);
        let index = |id| session.product.index_of(id).unwrap();
        for (id, position) in [("fold_gain", 0.75), ("engine", 0.5), ("unison", 1.0), ("mpe", 1.0)]
        {
            session.pending.insert(index(id), edit_to(position));
        }
        session.insist(index("load"), 0.25);
        let params = BTreeMap::from([("fold_gain".to_owned(), ParamValue::F32(0.1))]);
        let fields = session.serialize_fields();
        let mut state = PluginState { version: String::new(), params, fields };
        Session::sanitise(session.product, &mut state);
        let loaded = ["fold_gain", "engine", "unison", "mpe", "load"].map(|id| &state.params[id]);
        assert_eq!(
            format!("{loaded:?}"),
            r#"[F32(0.75), String("serge"), I32(7), Bool(true), F32(0.25)]"#
        );
    }

    #[test]
    fn the_group_of_two_choices_says_which_is_which() {
        let group = |product, id: &str| {
            Session::new(product).param_map().into_iter().find(|entry| entry.0 == id).unwrap().2
        };
        assert_eq!(
            group(Product::Instrument, "gate"),
            "Amplitude/Gate: off is VCA, on is Low-pass Gate"
        );
        assert_eq!(group(Product::Effect, "stereo_mode").split('/').count(), 2);
        assert_eq!(group(Product::Effect, "engine"), "Folder");
    }

    #[test]
    fn a_session_keeps_the_link_and_an_older_one_turns_it_off() {
        let [saved, loaded] = [(); 2].map(|()| Session::new(Product::Effect));
        saved.set_linked(true);
        loaded.deserialize_fields(&saved.serialize_fields());
        assert!(loaded.is_linked());
        loaded.deserialize_fields(&BTreeMap::new());
        assert!(!loaded.is_linked());
    }
}
