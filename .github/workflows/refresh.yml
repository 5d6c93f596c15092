# Renews a fork's directory each week. It does nothing until the repository variable BETACORE_REFRESH is "true".
# Yahoo's data is for personal use: read docs/directory.md before you turn it on.
name: Refresh the directory

on:
  schedule:
    - cron: "17 6 * * 0"
  workflow_dispatch:

permissions:
  contents: write

concurrency: refresh

jobs:
  refresh:
    if: vars.BETACORE_REFRESH == 'true'
    runs-on: ubuntu-latest
    env:
      BETACORE_HOME: renewed
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: pip install -r requirements.txt
      # A job may last six hours. What a refusal or this limit cuts off is asked for first next time.
      - run: python -m betacore refresh
        timeout-minutes: 340
      - name: Commit what was renewed
        if: ${{ !cancelled() && hashFiles('renewed/directory.zip') != '' }}
        run: |
          git config user.name "github-actions[bot]"
          git config user.email "41898282+github-actions[bot]@users.noreply.github.com"
          git add renewed/directory.zip
          git diff --cached --quiet && exit 0
          git commit --message "Renew the directory"
          git pull --rebase
          git push
