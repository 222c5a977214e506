- id: gamma-check
  name: Check Gamma scripts
  description: Evaluates every script, whichever files changed, because a change to data can break one too.
  entry: gamma-lsp check
  language: python
  pass_filenames: false
  always_run: true
- id: gamma-format
  name: Format Gamma scripts
  entry: gamma-lsp format
  language: python
  files: \.gamma$
