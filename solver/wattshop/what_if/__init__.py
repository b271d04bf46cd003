"""What a change to the plant, its orders or its tariff would be worth."""
