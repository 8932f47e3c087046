version: "2"
linters:
  default: standard
  enable: [errorlint, misspell, unconvert, nolintlint]
  exclusions:
    presets: [std-error-handling]
issues:
  max-same-issues: 0
formatters:
  enable: [gofmt]
