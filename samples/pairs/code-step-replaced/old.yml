steps:
- uses: actions/setup-node@v4
- run: npm test
