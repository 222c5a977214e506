if exists("b:current_syntax")
  finish
endif

syntax keyword gammaKeyword let fun if then else and or not
syntax keyword gammaBoolean true false
syntax match gammaKeyword /λ\|→\|->/
syntax match gammaNumber /\<\d\+\(\.\d\+\)\?\([eE][+-]\?\d\+\)\?\>/
syntax match gammaLabel /^\s*\k\+\ze\s*:/
syntax match gammaMember /\.\K\k*/
syntax region gammaName start=/'/ skip=/\\./ end=/'\|$/ oneline
syntax region gammaText start=/"/ skip=/\\./ end=/"\|$/ oneline
syntax match gammaComment +//.*+ contains=@Spell

highlight default link gammaKeyword Keyword
highlight default link gammaBoolean Boolean
highlight default link gammaNumber Number
highlight default link gammaLabel Label
highlight default link gammaMember Function
highlight default link gammaName Function
highlight default link gammaText String
highlight default link gammaComment Comment

let b:current_syntax = "gamma"
