---@meta
-- The types that annotations name, for the language server. docs/reference.md has their methods.

---@class cpt.tensor
---@field order integer
---@field dim integer
---@field size integer
---@field nonzeros integer
---@field unknowns integer
---@field [any] any
---@operator add(cpt.tensor): cpt.tensor
---@operator sub(cpt.tensor): cpt.tensor
---@operator mul(number): cpt.tensor
---@operator div(number): cpt.tensor
---@operator unm: cpt.tensor

---@class cpt.matrix
---@field rows integer
---@field cols integer
---@field [any] any
---@operator add(cpt.matrix): cpt.matrix
---@operator sub(cpt.matrix): cpt.matrix
---@operator mul(cpt.matrix|number): cpt.matrix
---@operator div(number): cpt.matrix
---@operator unm: cpt.matrix

---@class cpt.terms
---@field rows integer
---@field cols integer
---@field nonzeros integer
---@field [any] any

---@class cpt.entries
---@field count integer
---@field [any] any

---@class cpt.rational
---@field [any] any

---@class cpt.poly
---@field [any] any

---@class cpt.basis
---@field [any] any

---@class cpt.moments
---@field [any] any

---@class cpt.sdp
---@field [any] any

---@class cpt.relaxation
---@field [any] any

---@class cpt.fitter
---@field [any] any

---@class cpt.random
---@field [any] any

---@class cpt.result
---@field verdict string
---@field [any] any

---@class cpt.comparison
---@field [any] any

---@class cpt.picture
---@field [any] any
