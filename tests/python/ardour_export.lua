-- Run by test_ardour.py: plays a tone through the session's effect, and exports it as sound.wav.
local folder, frames, hz = arg[1], tonumber(arg[2]), tonumber(arg[3])
local WAV_AT_SESSION_RATE = "75969a1c-3133-4694-864b-a1fa50e43348"
AudioEngine:set_backend("None (Dummy)", "", "")
local session = load_session(folder, "session")
local tone = ARDOUR.LuaAPI.new_luaproc(session, "SinGen")
local track = session:route_by_name("Track")
track:add_processor_by_index(tone, 0, nil, true)
-- The file clips at full scale.
track:gain_control():set_value(0.25, PBD.GroupControlDisposition.NoGroup)
ARDOUR.LuaAPI.set_processor_param(tone, 0, hz)
ARDOUR.LuaAPI.set_processor_param(tone, 1, 20 * math.log(0.8, 10))
local export = session:simple_export()
export:set_name("sound")
export:set_folder(folder)
export:set_range(0, frames)
assert(export:set_preset(WAV_AT_SESSION_RATE) and export:check_outputs() and export:run_export())
close_session()
