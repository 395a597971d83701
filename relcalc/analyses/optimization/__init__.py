"""`optimize`: the best design, proved where the model's structure or size allows. optimum.py chooses the strategy."""
