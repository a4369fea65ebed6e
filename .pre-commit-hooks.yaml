- id: fwsh-check
  name: fwsh check
  description: Finds the faults of UEFI Shell and fwsh scripts.
  language: node
  entry: fwsh check
  files: '(?i)\.(nsh|fwsh|uvt)$'
  require_serial: true
