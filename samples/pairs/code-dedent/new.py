if orders:
    save(orders)
notify(orders)
