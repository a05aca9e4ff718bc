# These run the project's own presharp, and on the whole project: a changed data file makes other files stale.
- id: presharp
  name: presharp
  description: Regenerate the output of presharp templates, and fail until it is staged.
  entry: npx --no --call "presharp && presharp --staged"
  language: system
  pass_filenames: false
  always_run: true
- id: presharp-check
  name: presharp --check
  description: Fail when the staged output of presharp templates is stale.
  entry: npx --no -- presharp --staged
  language: system
  pass_filenames: false
  always_run: true
