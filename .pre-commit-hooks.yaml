- id: regionc-check
  name: regionc check
  description: Prove that the regions of LaGriT decks fit together.
  entry: regionc check
  language: python
  files: (?i)\.(lgi|lgc|reg)$
  require_serial: true

- id: regionc-fix
  name: regionc check --fix
  description: Repair the faults that have a clear repair, and report the rest.
  entry: regionc check --fix
  language: python
  files: (?i)\.(lgi|lgc|reg)$
  require_serial: true
