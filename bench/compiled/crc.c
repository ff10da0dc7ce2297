char bytes[1000];

crc16(crc, p, n)
register crc;
register char *p;
{
	register i;

	while (n--) {
		crc ^= *p++ << 8;
		for (i = 0; i < 8; i++)
			if (crc < 0)
				crc = crc << 1 ^ 010041;
			else
				crc <<= 1;
	}
	return (crc);
}

main()
{
	int i, crc;

	for (i = 0; i < 1000; i++)
		bytes[i] = i;
	crc = -1;
	for (i = 0; i < 20; i++)
		crc = crc16(crc, bytes, 1000);
	_exit(crc & 0377);
}
