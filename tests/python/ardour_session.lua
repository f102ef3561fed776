-- Run by test_ardour.py: makes a session in the folder given, with the effect on a track.
-- Fold Gain and DC Offset are in Touch mode.
AudioEngine:set_backend("None (Dummy)", "", "")
local session = create_session(arg[1], "session", 48000)
local effect = ARDOUR.LuaAPI.new_plugin(session, "Westfold FX", ARDOUR.PluginType.VST3, "")
assert(not effect:isnil(), "Ardour has not found the effect")
local _, track = next(session:new_audio_track(2, 2, nil, 1, "Track", ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, true):table())
track:add_processor_by_index(effect, 0, nil, true)
local plugin = effect:to_insert():plugin(0)
for index = 0, plugin:parameter_count() - 1 do
    local name = plugin:parameter_label(index)
    if name == "Fold Gain" or name == "DC Offset" then
        local parameter = Evoral.Parameter(ARDOUR.AutomationType.PluginAutomation, 0, index)
        local control = effect:to_automatable():automation_control(parameter, false)
        control:set_automation_state(ARDOUR.AutoState.Touch)
    end
end
session:save_state("", false, false, false, false, false)
close_session()
