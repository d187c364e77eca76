steps:
- run: echo "skipping the set-up for this node"
- run: npm test
