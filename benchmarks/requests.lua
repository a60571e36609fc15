-- Asks for the paths in a file, round and round. Given a status and a text as well, it asks for each
-- path once, checks that each answer has that status and holds the text, and prints the rate.
local ffi = require("ffi")
ffi.cdef("typedef struct { long s, ns; } moment; int clock_gettime(int, moment *);")

local function now()
  local moment = ffi.new("moment")
  ffi.C.clock_gettime(1, moment)
  return tonumber(moment.s) + tonumber(moment.ns) / 1e9
end

local requests, sent, answered, started, expected, text = {}, -1, 0, nil, nil, nil

local function checked(status, _, body)
  if status ~= expected or not body:find(text, 1, true) then
    print("status " .. status .. ": " .. body:sub(1, 200))
    os.exit(0)
  end
  answered = answered + 1
  if answered == #requests then
    print("rate " .. answered / (now() - started))
    os.exit(0)
  end
end

function init(arguments)
  for path in io.lines(arguments[1]) do requests[#requests + 1] = wrk.format("GET", path) end
  expected, text = tonumber(arguments[2] or ""), arguments[3]
  if text then response = checked end
end

function request()
  sent = sent + 1
  -- wrk's first call is a trial, and is never sent.
  if sent == 1 then started = now() end
  -- Half a request keeps a connection quiet once every path has been asked for.
  if text and sent > #requests then return "GET /" end
  return requests[(sent - 1) % #requests + 1]
end
